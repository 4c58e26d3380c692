/** A database in memory that holds the views and nothing else, and can reach only its own scratch folder. */
import { availableParallelism } from 'node:os';
import { DuckDBInstance } from '@duckdb/node-api';
import type { DuckDBConnection } from '@duckdb/node-api';
import { queryOn, textSql } from '../../../store/database/database';
import { SCHEMA } from '../../../store/database/schema';
import { FALSE, raw } from '../../../store/database/sql';
import { MOST_MEMORY_MB } from '../analysis/limits';
import { VIEW_NAMES } from '../analysis/views';
import { registerDecoders } from './decoders';
import { EXTRACT_NAMES, extractColumns, extractPath, extractQuery } from './extracts';
import type { Needs } from './extracts';
import { viewDefinition } from './view-definitions';

const MOST_THREADS = 4;

export async function openSandboxDatabase(folder: string): Promise<DuckDBConnection> {
  const instance = await DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    // DuckDB counts only its larger structures, so the process needs room beyond them.
    memory_limit: `${MOST_MEMORY_MB / 2}MiB`,
    temp_directory: `${folder}/spill`,
    max_temp_directory_size: '2GiB',
    threads: String(Math.min(MOST_THREADS, availableParallelism())),
  });
  const connection = await instance.connect();
  await connection.run(
    `SET TimeZone = 'UTC'; SET allowed_directories = [${textSql(folder)}]; SET enable_external_access = false`,
  );
  return connection;
}

/** Over extracts that are still empty, which is enough to plan a query. */
export async function createViews(connection: DuckDBConnection, onlyKeys?: string[]): Promise<void> {
  registerDecoders(connection);
  await connection.run(`CREATE SCHEMA stored; CREATE SCHEMA blank; CREATE SCHEMA extracts; USE stored; ${SCHEMA}`);
  for (const name of EXTRACT_NAMES) {
    const { text, parameters } = extractQuery(name, extractColumns(name), FALSE);
    await connection.run(`CREATE TABLE blank.${name} AS ${text}`, parameters);
    await connection.run(`CREATE VIEW extracts.${name} AS FROM blank.${name}`);
  }
  const views = VIEW_NAMES.map((view) => viewDefinition(view, onlyKeys));
  await connection.run(`USE main; DROP SCHEMA stored CASCADE; ${views.join(';')}`);
}

interface PlanNode {
  children: PlanNode[];
  extra_info: { Table?: string; Projections?: string | string[] };
}

const nodesOf = (plan: PlanNode[]): PlanNode[] => plan.flatMap((node) => [node, ...nodesOf(node.children)]);

/** Asks the planner which columns a query reads, so that only those are copied. */
export async function needsOf(connection: DuckDBConnection, query: string): Promise<Needs> {
  // The first would drop the scans of empty tables, and the others would hide columns from the scans' lists.
  await connection.run("SET disabled_optimizers = 'statistics_propagation,filter_pushdown,late_materialization'");
  const [row] = await queryOn<{ explain_value: string }>(connection, raw(`EXPLAIN (FORMAT json) ${query}`));
  await connection.run('RESET disabled_optimizers');
  const needs: Needs = {};
  for (const { extra_info: scan } of nodesOf(JSON.parse(row?.explain_value ?? '') as PlanNode[])) {
    if (scan.Table === undefined) continue;
    const name = EXTRACT_NAMES.find((known) => scan.Table?.replaceAll('"', '').endsWith(`.${known}`));
    if (!name) throw new Error(`The plan reads the unknown table ${scan.Table}.`);
    const read = [scan.Projections ?? []].flat().map((column) => column.replaceAll('"', ''));
    needs[name] = [...(needs[name] ?? []), ...read];
  }
  return needs;
}

/** Puts the engine's files behind the views. A column that was not copied is NULL, and is not read. */
export async function loadExtracts(connection: DuckDBConnection, folder: string, needs: Needs): Promise<void> {
  for (const name of EXTRACT_NAMES.filter((known) => known in needs)) {
    const file = `read_parquet(${textSql(extractPath(folder, name))}, hive_partitioning = false)`;
    await connection.run(
      `CREATE OR REPLACE VIEW extracts.${name} AS (FROM blank.${name} WHERE false) UNION ALL BY NAME (FROM ${file})`,
    );
  }
  await connection.run('SET lock_configuration = true');
}
