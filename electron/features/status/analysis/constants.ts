/** The id of the notice that shows while the data folder can't be written. */
export const DISK_NOTICE = 'disk';

/** With `heartbeat=true`, `GET /api/live` also sends a `heartbeat` event after each silence of this length. */
export const HEARTBEAT_MS = 2000;

/** How long a URL from `POST /api/tickets` can wait to be used. */
export const TICKET_SECONDS = 60;
