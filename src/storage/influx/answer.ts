import { z } from "zod";
import { InfluxFault } from "./faults.ts";
import { withoutSecrets, type InfluxSettings } from "./settings.ts";

/** A row of an InfluxQL answer, with the `measurement` and the tags of its series. */
export type Row = Record<string, unknown>;

const seriesSchema = z.object({
  // VictoriaMetrics answers every query with a list of databases, which is not to say that it holds nothing.
  name: z.string().startsWith("rigscope_"),
  tags: z.record(z.string(), z.string()).optional(),
  columns: z.array(z.string()),
  values: z.array(z.array(z.unknown())).default([]),
  partial: z.boolean().optional(),
});
const resultSchema = z.object({ error: z.string().optional(), series: z.array(seriesSchema).default([]) });
const answerSchema = z.object({ results: z.array(resultSchema).min(1) });

/** The rows of the answer to one statement. It throws unless they are all that the database holds. */
export function readAnswer(body: unknown, settings: InfluxSettings, generation?: number): Row[] {
  const fault = (cause: string, next = "Check that it is an InfluxDB that this user may read.") =>
    new InfluxFault(
      "influx-query",
      withoutSecrets(`Cannot read from ${settings.url}: ${cause}. ${next}`, settings),
    );
  const results = answerSchema.safeParse(body).data?.results;
  if (!results) throw fault("it does not answer InfluxQL");
  const error = results.find((result) => result.error)?.error;
  if (error?.includes("database not found")) {
    // 1.x and 3.x mean it. 2.x and the hosted service say the same of a bucket that this token cannot see.
    if (generation === 1 || generation === 3 || error.startsWith("Cannot retrieve database")) return [];
    const next = `Check that the bucket exists, that INFLUX_TOKEN may read it, and that it has a DBRP mapping.`;
    throw fault(`it shows no database "${settings.bucket}"`, next);
  }
  if (error) throw fault(error);
  const series = results.flatMap((result) => result.series);
  if (series.some(({ partial }) => partial))
    throw fault("it cut its answer short", "Raise its max-row-limit.");
  return series.flatMap(({ name, tags, columns, values }) =>
    values.map((cells) => ({
      measurement: name,
      ...tags,
      ...Object.fromEntries(columns.map((column, i) => [column, cells[i]])),
    })),
  );
}
