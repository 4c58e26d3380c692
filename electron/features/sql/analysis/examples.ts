/** What the console offers to start from. */
export const EXAMPLES = [
  {
    title: 'Slowest operations',
    sql: `SELECT service, name, count(*) AS calls,
  round(median(duration_ms), 1) AS p50_ms,
  round(quantile_cont(duration_ms, 0.95), 1) AS p95_ms
FROM spans
GROUP BY service, name
ORDER BY p95_ms DESC
LIMIT 50`,
  },
  {
    title: 'Error rate by route',
    sql: `SELECT service, attributes['http.route'] AS route, count(*) AS requests,
  round(100 * count_if(status = 'error') / count(*), 1) AS failed_percent
FROM spans
WHERE kind = 'server'
GROUP BY service, route
ORDER BY failed_percent DESC, requests DESC`,
  },
  {
    title: 'Commonest exceptions',
    sql: `SELECT service, event.attributes['exception.type'] AS type,
  count(*) AS times, any_value(trace_id) AS trace_id
FROM (SELECT service, trace_id, unnest(events) AS event FROM spans)
WHERE event.name = 'exception'
GROUP BY ALL
ORDER BY times DESC`,
  },
  {
    title: 'Calls between services',
    sql: `SELECT parent.service AS caller, child.service AS callee, count(*) AS calls,
  round(avg(child.duration_ms), 1) AS mean_ms
FROM spans AS child
JOIN spans AS parent ON parent.trace_id = child.trace_id AND parent.span_id = child.parent_span_id
WHERE parent.service <> child.service
GROUP BY ALL
ORDER BY calls DESC`,
  },
  {
    title: 'Logs of failed traces',
    sql: `SELECT time, service, severity, trace_id, body
FROM logs
WHERE trace_id IN (SELECT trace_id FROM spans WHERE status = 'error')
ORDER BY time DESC
LIMIT 200`,
  },
  {
    title: 'Logs per minute',
    sql: `SELECT date_trunc('minute', time) AS minute, count(*) AS logs,
  count_if(severity IN ('error', 'fatal')) AS errors
FROM logs
GROUP BY minute
ORDER BY minute DESC`,
  },
  {
    title: 'Attribute keys in use',
    sql: `SELECT entry.key AS key, count(*) AS spans, count(DISTINCT entry.value) AS distinct_values
FROM (SELECT unnest(map_entries(attributes)) AS entry FROM spans)
GROUP BY ALL
ORDER BY spans DESC, key`,
  },
  {
    title: 'Latest value of each gauge',
    sql: `SELECT service, name, arg_max(value, time) AS latest, unit, attributes
FROM metric_points
WHERE type = 'gauge'
GROUP BY ALL
ORDER BY service, name`,
  },
] as const;
