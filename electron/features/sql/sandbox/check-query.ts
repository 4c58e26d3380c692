/** Decides whether a text is one query of the views, from the tree that DuckDB's own parser makes of it. */
import type { DuckDBConnection } from '@duckdb/node-api';
import { didYouMean } from '../../../shared/suggest';
import { queryOn } from '../../../store/database/database';
import { sql } from '../../../store/database/sql';
import { VIEW_NAMES } from '../analysis/views';

const ONLY_READS = 'Only a query can run here, such as SELECT, WITH or DESCRIBE spans. Nothing can be changed or set.';
const VIEW_LIST = `The views are ${VIEW_NAMES.join(', ')}.`;

const QUERY_NODES = ['SELECT_NODE', 'SET_OPERATION_NODE', 'RECURSIVE_CTE_NODE'];
const TABLE_FUNCTIONS = ['range', 'generate_series', 'unnest', 'json_each', 'json_tree'];

/** Not in the catalogue as scalar functions, or there as ones that differ from call to call. */
const ALSO_ALLOWED = ['unnest', 'unlist', 'date', 'error', 'random', 'uuid', 'uuidv4', 'uuidv7', 'gen_random_uuid'];
/** Marked as free of side effects, but they tell of the database and not of their arguments. */
const INTROSPECTION = [
  ...['current_setting', 'getvariable', 'getenv', 'get_block_size', 'json_serialize_plan', 'in_search_path'],
  ...['current_database', 'current_catalog', 'current_schema', 'current_schemas'],
];

/** The built-in functions that only compute. To be read before the views' own functions are added. */
export async function allowedFunctions(connection: DuckDBConnection): Promise<Set<string>> {
  const rows = await queryOn<{ name: string }>(
    connection,
    sql`SELECT DISTINCT lower(function_name) AS name FROM duckdb_functions()
      WHERE schema_name = 'main' AND function_type IN ('scalar', 'aggregate', 'macro')
        AND stability IS DISTINCT FROM 'VOLATILE'`,
  );
  return new Set([...rows.map(({ name }) => name).filter((name) => !INTROSPECTION.includes(name)), ...ALSO_ALLOWED]);
}

/** The parts of a node that matter here. All its other parts are walked as well. */
interface SyntaxNode {
  type?: unknown;
  class?: string;
  function_name?: string;
  function?: SyntaxNode;
  table_name?: string;
  schema_name?: string;
  catalog_name?: string;
  query?: SyntaxNode | null;
  cte_map?: { map: { key: string; value: SyntaxNode }[] };
  cte_name?: string;
  from_table?: SyntaxNode;
  source?: SyntaxNode;
  left?: SyntaxNode;
  right?: SyntaxNode;
}

type Parsed = { error: false; statements: SyntaxNode[] } | { error: true; error_type: string; error_message: string };

/** As DuckDB compares names. */
const folded = (name = ''): string => name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

class QueryChecker {
  constructor(private readonly functions: Set<string>) {}

  /** `tables` are the names in scope: the views, and what WITH has defined so far. */
  walk(part: unknown, tables: string[]): void {
    if (typeof part !== 'object' || part === null) return;
    const node: SyntaxNode = part;
    if (node.cte_map) return this.query(node, tables);
    if (node.class === 'PARAMETER') throw new Error('A query takes no parameters: write the value in its place.');
    if (node.class === 'FUNCTION' || node.type === 'WINDOW_AGGREGATE') this.call(folded(node.function_name));
    for (const child of Object.values(node)) this.walk(child, tables);
  }

  private call(name: string): void {
    if (this.functions.has(name)) return;
    throw new Error(`There is no function "${name}" here${didYouMean(name, this.functions)}.`);
  }

  private query({ cte_map, from_table, right, ...node }: SyntaxNode, outer: string[]): void {
    if (!QUERY_NODES.includes(String(node.type))) throw new Error(ONLY_READS);
    const tables = [...outer];
    for (const { key, value } of cte_map?.map ?? []) {
      this.walk(value, tables);
      tables.push(folded(key));
    }
    if (from_table) this.table(from_table, tables);
    this.walk(right, node.cte_name ? [...tables, folded(node.cte_name)] : tables);
    this.walk(node, tables);
  }

  private table({ left, right, source, function: call, ...node }: SyntaxNode, tables: string[]): void {
    switch (node.type) {
      case 'BASE_TABLE': {
        const name = [node.catalog_name, node.schema_name, node.table_name].filter(Boolean).join('.');
        if (name === node.table_name && tables.includes(folded(name))) break;
        throw new Error(`There is no view "${name}"${didYouMean(name, tables)}. ${VIEW_LIST}`);
      }
      case 'TABLE_FUNCTION':
        if (!TABLE_FUNCTIONS.includes(folded(call?.function_name))) {
          throw new Error(
            `FROM can't call "${call?.function_name}": a query reads only this session. ${VIEW_LIST} ` +
              `The table functions are ${TABLE_FUNCTIONS.join(', ')}.`,
          );
        }
        this.walk(Object.values(call ?? {}), tables);
        break;
      case 'SHOW_REF':
        if (!node.query) throw new Error(`${VIEW_LIST} DESCRIBE lists the columns of one.`);
        break;
      case 'JOIN':
      case 'PIVOT':
      case 'SUBQUERY':
      case 'EXPRESSION_LIST':
      case 'EMPTY':
        break;
      default:
        throw new Error(ONLY_READS);
    }
    for (const inner of [left, right, source]) if (inner) this.table(inner, tables);
    this.walk(node, tables);
  }
}

/** Gives the query's tree, or throws the reason why the text can't run. Nothing of it is bound or run before that. */
export async function checkQuery(connection: DuckDBConnection, text: string, functions: Set<string>): Promise<unknown> {
  // The parser would stop there, and never see the rest.
  if (text.includes('\0')) throw new Error('The query holds a NUL character. Write it as chr(0).');
  const [row] = await queryOn<{ tree: string }>(connection, sql`SELECT json_serialize_sql(${text}::VARCHAR) AS tree`);
  // DuckDB writes a constant that is too large for a double as Infinity, which is not JSON.
  const parsed = JSON.parse((row?.tree ?? '').replace(/(?<="value":)-?Infinity/g, 'null')) as Parsed;
  if (parsed.error) {
    if (parsed.error_type !== 'parser') {
      throw new Error(
        /\bpivot\b/i.test(text) ? `${ONLY_READS} PIVOT needs its values listed, with IN (…).` : ONLY_READS,
      );
    }
    // For its message, which shows the place.
    await connection.extractStatements(text);
    throw new Error(parsed.error_message);
  }
  const { length } = parsed.statements;
  if (length !== 1) throw new Error(length ? `Send one query at a time: this is ${length}.` : 'The query is empty.');
  new QueryChecker(functions).walk(parsed.statements, VIEW_NAMES);
  return parsed.statements;
}
