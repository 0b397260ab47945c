/** A call of one of a module's exported functions, as plain data. */
export interface Target {
  moduleUrl: string;
  /** With none, the module is only loaded. */
  exportName?: string;
  args: unknown[];
}

export async function runExport({ moduleUrl, exportName, args }: Target): Promise<unknown> {
  const module = (await import(moduleUrl)) as Record<string, (...args: unknown[]) => unknown>;
  return exportName && module[exportName](...args);
}
