import { connection, lab } from "../state/connection.ts";

/** What must be seen from every view: a lost server, and each bench's alarm. */
export function Banners() {
  if (connection.value === "lost") {
    return (
      <p class="banner caution" role="alert">
        <strong>Disconnected.</strong> rigscope does not answer, so what is shown is old. Check that it is
        still running; this page reconnects by itself.
      </p>
    );
  }
  return (
    <>
      {lab.value?.benches.map(
        ({ id, rig, status }) =>
          status.alarm && (
            <p key={id} class="banner bad" role="alert">
              <strong>Alarm on {rig.name}.</strong> {status.alarm.message}
            </p>
          ),
      )}
    </>
  );
}
