import { readdir, readFile, realpath } from "node:fs/promises";
import { dirname, join } from "node:path";
import { SerialPort } from "serialport";
import { messageOf, RigError } from "../../core/rig-error.ts";
import type { Rig } from "../../rig/rig-schema.ts";

export type UsbIdentity = NonNullable<Rig["port"]["usb"]>;

export interface PortInfo {
  path: string;
  /** Maker and product, as the adapter gives them. */
  description?: string;
  usb?: UsbIdentity;
}

/** macOS has two names for each port, and lists the one that waits for a modem's carrier. People type the other. */
const asCallOut = (path: string) => path.replace(/^\/dev\/tty\./, "/dev/cu.");

const canonical = (path: string) =>
  /^(?:\\\\\.\\)?(com\d+)$/i.exec(path)?.[1].toUpperCase() ?? asCallOut(path);

/** `com3` is `\\.\COM3`, and `/dev/tty.usbserial-1` is `/dev/cu.usbserial-1`. */
export const isSamePort = (one: string | undefined, other: string | undefined) =>
  one !== undefined && other !== undefined && canonical(one) === canonical(other);

function usbIdentity(vendorId?: string, productId?: string, serialNumber?: string): { usb?: UsbIdentity } {
  if (!vendorId || !productId) return {};
  const ids = { vendorId: vendorId.toLowerCase(), productId: productId.toLowerCase() };
  return { usb: { ...ids, ...(serialNumber && { serialNumber }) } };
}

const attribute = (dir: string, name: string) =>
  readFile(join(dir, name), "utf8").then(
    (text) => text.trim(),
    () => undefined,
  );

/** The USB device is a few folders above its serial interface. */
async function usbDetails(deviceDir: string): Promise<Omit<PortInfo, "path">> {
  for (const dir of [dirname(deviceDir), dirname(dirname(deviceDir))]) {
    const names = ["idVendor", "idProduct", "serial", "manufacturer", "product"];
    const [vendorId, productId, serial, ...words] = await Promise.all(
      names.map((name) => attribute(dir, name)),
    );
    const description = words.filter(Boolean).join(" ");
    if (vendorId) return { ...(description && { description }), ...usbIdentity(vendorId, productId, serial) };
  }
  return {};
}

/** Reads the kernel's own list. The library's needs udevadm, which containers and small systems lack. */
export async function listLinuxPorts(ttyDir = "/sys/class/tty"): Promise<PortInfo[]> {
  const describe = async (name: string): Promise<PortInfo[]> => {
    const deviceDir = await realpath(join(ttyDir, name, "device")).catch(() => undefined);
    // Type 0 is a name kept for a port that is not fitted.
    const isFitted = deviceDir !== undefined && (await attribute(join(ttyDir, name), "type")) !== "0";
    if (!isFitted && !name.startsWith("rfcomm")) return [];
    return [{ path: `/dev/${name}`, ...(deviceDir && (await usbDetails(deviceDir))) }];
  };
  const names = await readdir(ttyDir).catch(() => []);
  return (await Promise.all(names.filter((name) => !/^tty\d*$/.test(name)).map(describe))).flat();
}

async function listOtherPorts(): Promise<PortInfo[]> {
  try {
    return (await SerialPort.list()).map(({ path, manufacturer, vendorId, productId, serialNumber }) => ({
      path: asCallOut(path),
      ...(manufacturer && { description: manufacturer }),
      ...usbIdentity(vendorId, productId, serialNumber),
    }));
  } catch (error) {
    throw new RigError(
      "cannot-list-ports",
      `Cannot list the serial ports (${messageOf(error)}). Name the port yourself.`,
    );
  }
}

/** USB ports first, since a rig is most likely on one. */
export async function listPorts(): Promise<PortInfo[]> {
  const ports = await (process.platform === "linux" ? listLinuxPorts() : listOtherPorts());
  return ports.sort(
    (one, other) =>
      Number(!one.usb) - Number(!other.usb) || one.path.localeCompare(other.path, "en", { numeric: true }),
  );
}
