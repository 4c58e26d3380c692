/** `GET` and `PUT /api/storage`. Past the cap, the oldest unnamed sessions go, then the live session's oldest items. */
export interface StorageSettings {
  sizeCapMb: number;
}
