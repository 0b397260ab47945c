/** How the copy in InfluxDB stands. It never holds a credential. */
export type DatabaseStatus =
  | { kind: "off" }
  | {
      kind: "connecting" | "connected" | "failing";
      url: string;
      serverVersion?: string;
      /** Results on disk that the database does not have yet. */
      backlog: number;
      /** Points that the database refused, which are set aside with the reason. */
      rejected: number;
      /** Why it is failing, and the next step. */
      reason?: string;
    };
