import { z } from "zod";

/** How samples or results are to be written. */
export const tableInput = {
  format: z.enum(["csv", "json"]).default("csv"),
  dialect: z.enum(["comma", "semicolon"]).default("comma"),
};
