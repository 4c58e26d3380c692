name: Desktop

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      SIGNS: ${{ matrix.os == 'macos-latest' && github.event_name != 'pull_request' }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          cache: npm
      - run: npm ci

      - name: Package
        run: npm run package
        env:
          # Without these, the app is signed ad hoc.
          CSC_LINK: ${{ env.SIGNS == 'true' && secrets.MAC_CERTIFICATE || '' }}
          CSC_KEY_PASSWORD: ${{ env.SIGNS == 'true' && secrets.MAC_CERTIFICATE_PASSWORD || '' }}
          APPLE_ID: ${{ env.SIGNS == 'true' && secrets.APPLE_ID || '' }}
          APPLE_APP_SPECIFIC_PASSWORD: ${{ env.SIGNS == 'true' && secrets.APPLE_APP_SPECIFIC_PASSWORD || '' }}
          APPLE_TEAM_ID: ${{ env.SIGNS == 'true' && secrets.APPLE_TEAM_ID || '' }}

      - name: Install the deb
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y ./release/*.deb
          spanlight --version
          for image in release/*.AppImage; do "$image" --version; done
          echo "SPANLIGHT_APP=/opt/Spanlight/spanlight-app" >> "$GITHUB_ENV"
          echo "WITH_DISPLAY=xvfb-run --auto-servernum" >> "$GITHUB_ENV"
      - name: Install from the DMG
        if: runner.os == 'macOS'
        run: |
          hdiutil attach release/*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/dmg"
          ditto "$RUNNER_TEMP/dmg/Spanlight.app" /Applications/Spanlight.app
          codesign --verify --deep --strict /Applications/Spanlight.app
          echo "SPANLIGHT_APP=/Applications/Spanlight.app/Contents/MacOS/Spanlight" >> "$GITHUB_ENV"
      - name: Run the Windows installer
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          Start-Process -Wait (Get-Item release/*.exe).FullName -ArgumentList '/S', "/D=$env:RUNNER_TEMP\Spanlight"
          "SPANLIGHT_APP=$env:RUNNER_TEMP\Spanlight\Spanlight.exe" >> $env:GITHUB_ENV

      - name: Launch the installed app, send it a span, and drive its window
        shell: bash
        run: |
          $WITH_DISPLAY npx vitest run --config test/install/vitest.config.ts installed-app
          $WITH_DISPLAY npx playwright test desktop.spec

      - uses: actions/upload-artifact@v6
        with:
          name: spanlight-${{ matrix.os }}
          path: |
            release/*.AppImage
            release/*.deb
            release/*.dmg
            release/*.exe
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: desktop
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          path: installers
          merge-multiple: true
      - name: Attach the installers to the tag's release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" installers/* --clobber
