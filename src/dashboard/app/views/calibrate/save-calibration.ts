import { post, toast } from "../../ui/index.ts";

/** Puts a calibration to use, and says where it is kept. */
export async function saveCalibration(path: string, calibration: object): Promise<void> {
  const { rigFile } = await post<{ rigFile?: string }>(path, calibration);
  toast(
    rigFile
      ? `Saved in ${rigFile}. A new session has begun.`
      : "In use until rigscope ends, as this rig has no rig file.",
  );
}
