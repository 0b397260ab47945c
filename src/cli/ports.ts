import type { Command } from "commander";
import { listPorts } from "../acquisition/serial/port-list.ts";
import { textTable } from "../documents/terminal-text.ts";
import { jsonOption } from "./options.ts";
import { printJson } from "./output.ts";

const EXAMPLES = `
The USB identity can go in a rig file's port.usb, so that the rig is found under any name.

Examples:
  rigscope ports
  rigscope ports --json`;

export function define(command: Command): void {
  command
    .description("list the serial ports, with the USB identity of each")
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLES)
    .action(async ({ json }: { json?: boolean }) => {
      const ports = await listPorts();
      if (json) return printJson({ ports });
      if (ports.length === 0) {
        return console.log("No serial port was found. Plug the rig in, or try `rigscope demo` without one.");
      }
      const rows = ports.map(({ path, description = "", usb }) => [
        path,
        usb ? `${usb.vendorId}:${usb.productId}` : "",
        usb?.serialNumber ?? "",
        description,
      ]);
      console.log(textTable([["port", "USB", "serial number", "description"], ...rows]));
    });
}
