appId: app.spanlight.desktop
icon: resources/icons/app.png
artifactName: spanlight-${version}-${os}-${arch}.${ext}
directories:
  output: release
files:
  - dist/**
  - proto/**
  - resources/**
# The engine's worker thread runs outside the archive, and finds its code, files and libraries next to itself.
asarUnpack:
  - package.json
  - dist/**
  - proto/**
  - resources/**
  - node_modules/**
# DuckDB uses Node-API, so its prebuilt binary runs in Electron as it is.
npmRebuild: false
afterPack: scripts/package/after-pack.mjs
publish: null
extraMetadata:
  # A deb must name one. On GitHub, `npm run package` puts the repository's here.
  homepage: https://spanlight.invalid
toolsets:
  # Its runtime is static. The default one needs libfuse2, which current Ubuntu and Fedora lack.
  appimage: 1.0.3
mac:
  category: public.app-category.developer-tools
  target: dmg
  # Ad hoc: Apple Silicon calls a download with no signature damaged. `npm run package` uses a certificate if it has one.
  identity: '-'
  notarize: false
  # For "Open With". On Windows, an association would make Spanlight the default for all such files.
  fileAssociations:
    - { ext: [json, jsonl, ndjson, pb, gz, zst, zip], name: Telemetry, role: Viewer, rank: Alternate }
win:
  target: nsis
linux:
  category: Development
  target: [AppImage, deb]
  executableName: spanlight
  maintainer: The Spanlight authors
  # Names the desktop entry after package.json's desktopName, by which the desktop finds the window's icon.
  syncDesktopName: true
  mimeTypes: [application/json, application/x-ndjson]
deb:
  appArmorProfile: scripts/package/apparmor-profile
  # electron-builder's own list lacks the last two, without which Electron does not load.
  depends:
    - libgtk-3-0
    - libnotify4
    - libnss3
    - libxss1
    - libxtst6
    - xdg-utils
    - libatspi2.0-0
    - libuuid1
    - libsecret-1-0
    - libgbm1
    - libasound2t64 | libasound2
