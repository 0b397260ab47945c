import type { CalculationName } from "../../../../gearbox/calculations.ts";
import type { Sheet } from "../../../../gearbox/sheet.ts";
import { Button, csvDialect, Loaded, post, saveFile, useRemote } from "../../ui/index.ts";
import { SheetCards } from "./sheet.tsx";

interface Request {
  calculation: CalculationName;
  text: string;
}

/** Long enough that a number being typed is not calculated digit by digit. */
const TYPING_PAUSE_MS = 200;

async function sheetFor(request: Request, signal: AbortSignal): Promise<Sheet> {
  await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
  return post<Sheet>("/gearbox/sheet", request, signal);
}

function ProfileDownloads(request: Request) {
  const save = async (format: string) => {
    const { content } = await post<{ content: string }>("/gearbox/profiles", {
      ...request,
      format,
      dialect: csvDialect,
    });
    saveFile(`profiles.${format}`, new Blob([content]));
  };
  return (
    <>
      <span class="muted">Profiles</span>
      {["DXF", "SVG", "CSV"].map((format) => (
        <Button
          key={format}
          small
          label={`Download the profiles as ${format}`}
          onClick={() => save(format.toLowerCase())}
        >
          {format}
        </Button>
      ))}
    </>
  );
}

/** The calculation of a description, which follows every change. */
export function Results(request: Request) {
  const sheet = useRemote((signal) => sheetFor(request, signal), request);
  const hasProfiles = request.calculation === "pair" || request.calculation === "synthesis";
  return (
    <div class="stack gearbox-results" aria-busy={sheet.loading}>
      <Loaded of={sheet} loading="Calculating…">
        {(data) => <SheetCards sheet={data} actions={hasProfiles && <ProfileDownloads {...request} />} />}
      </Loaded>
    </div>
  );
}
