/** The layout of docs/architecture.md. In each list, a layer imports only those below it. */
const LAYERS = {
  electron: ['main\\.ts|desktop|cli', 'engine', 'api', 'features', 'store', 'collector', 'formats', 'otlp', 'shared'],
  'electron/collector': ['service', 'config', 'receivers|processors|connectors|exporters|extensions', 'component'],
  renderer: ['app', 'features', 'state', 'api', 'ui'],
};

const COMPONENT_KINDS = 'receivers|processors|connectors|exporters|extensions';
const CONTRACT = 'contract\\.ts$';

/** What the renderer shares with the engine. */
const SHARED_WITH_RENDERER = [
  `^electron/(features|desktop)/.*${CONTRACT}`,
  '^electron/features/[^/]+/analysis/',
  '^electron/features/common/route\\.ts$',
  '^electron/store/(search/syntax|settings/schemas)/',
  '^electron/(formats|otlp|shared)/',
];

const forbid = (name, from, to, more) => ({ name, severity: 'error', from, to, ...more });

const layersPointDown = Object.entries(LAYERS).flatMap(([root, layers]) =>
  layers
    .slice(1)
    .map((layer, index) =>
      forbid(
        'layers-point-down',
        { path: `^${root}/(${layer})/` },
        { path: `^${root}/(${layers.slice(0, index + 1).join('|')})(/|$)` },
      ),
    ),
);

module.exports = {
  forbidden: [
    ...layersPointDown,
    forbid('no-file-cycles', {}, { circular: true }),
    forbid('no-folder-cycles', {}, { circular: true }, { scope: 'folder' }),
    forbid(
      'kinds-of-component-are-strangers',
      { path: `^electron/collector/(${COMPONENT_KINDS})/` },
      { path: `^electron/collector/(${COMPONENT_KINDS})/`, pathNot: '^electron/collector/$1/' },
    ),
    forbid('store-ignores-collector', { path: '^electron/store/' }, { path: '^electron/collector/' }),
    forbid(
      'reading-a-folder-needs-no-collector',
      { path: '^electron/engine/folder-api\\.ts$' },
      { path: '^electron/collector/', reachable: true },
    ),
    forbid('engine-ignores-renderer', { path: '^electron/' }, { path: '^renderer/' }),
    forbid(
      'only-the-shell-imports-electron',
      { pathNot: '^electron/(main\\.ts|desktop/)' },
      { path: 'node_modules/electron/' },
    ),
    forbid(
      'renderer-imports-shared-code',
      { path: ['^renderer/', CONTRACT, '/analysis/'], pathNot: '^electron/collector/' },
      { path: '^electron/', pathNot: SHARED_WITH_RENDERER },
    ),
    forbid(
      'renderer-needs-no-node',
      { path: '^renderer/main\\.tsx$' },
      { path: require('node:module').builtinModules.map((name) => `^${name}$`), reachable: true },
    ),
    forbid('ui-knows-no-api', { path: '^renderer/ui/' }, { path: '^electron/' }),
    // Loading a contract would bring zod and every schema into the page.
    forbid(
      'renderer-takes-only-types-from-contracts',
      { path: ['^renderer/', '/analysis/'] },
      { path: `^electron/features/.*${CONTRACT}`, dependencyTypesNot: ['type-only'] },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
