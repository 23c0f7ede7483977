// Starts Firefox or WebKit as they are installed, and speaks WebDriver to them. Playwright needs builds of its own.

import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { join } from "node:path";
import { folder, pathOf } from "./fixtures.js";
import { eventually } from "./waiting.js";

/** Each command's name in Firefox's protocol, Marionette, and its path in WebDriver's. */
const COMMANDS = {
  navigate: ["Navigate", "url"],
  refresh: ["Refresh", "refresh"],
  execute: ["ExecuteScript", "execute/sync"],
  actions: ["PerformActions", "actions"],
  resize: ["SetWindowRect", "window/rect"],
} as const;

export interface Driver {
  send(command: keyof typeof COMMANDS, parameters: object): Promise<unknown>;
  stop(): Promise<void>;
}

/** With these, Firefox looks up no host and starts none of its services. */
const FIREFOX_PREFERENCES = {
  "marionette.port": 0,
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "dom.push.connection.enabled": false,
};

/** Starts a program in a process group of its own, and returns what ends that group. */
function start(program: string, args: string[], env: NodeJS.ProcessEnv = {}): [ChildProcess, () => Promise<void>] {
  const home = mkdtempSync(join(folder, "home-"));
  const child = spawn(program, args, {
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
    env: { ...process.env, HOME: home, ...env },
  });
  const exited = once(child, "exit");
  const kill = (): void => {
    if (child.pid && child.exitCode === null && child.signalCode === null) process.kill(-child.pid);
  };
  process.on("exit", kill);
  return [child, async () => void (await Promise.all([exited, kill()]))];
}

export async function firefox(): Promise<Driver> {
  const profile = mkdtempSync(join(folder, "firefox-"));
  const lines = Object.entries(FIREFOX_PREFERENCES).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  writeFileSync(join(profile, "user.js"), lines.join(""));
  const [, stop] = start(pathOf("FIREFOX", "firefox-esr", "firefox"), [
    "--headless",
    "--marionette",
    "--profile",
    profile,
  ]);
  let port = 0;
  await eventually(async () => {
    port = Number(readFileSync(join(profile, "MarionetteActivePort"), "utf8"));
    if (!port) throw new Error("Firefox is not listening");
  });

  // A message is its length, a colon and JSON. Commands are sent one at a time.
  const socket = connect(port, "127.0.0.1");
  const chunks: AsyncIterator<Buffer> = socket[Symbol.asyncIterator]();
  let buffer = Buffer.alloc(0);
  const receive = async (): Promise<string> => {
    for (;;) {
      const colon = buffer.indexOf(":");
      const end = colon + 1 + Number(buffer.toString("latin1", 0, colon));
      if (colon > 0 && end <= buffer.length) {
        const message = buffer.toString("utf8", colon + 1, end);
        buffer = buffer.subarray(end);
        return message;
      }
      buffer = Buffer.concat([buffer, (await chunks.next()).value]);
    }
  };
  const call = async (name: string, parameters: object): Promise<unknown> => {
    const message = JSON.stringify([0, 1, `WebDriver:${name}`, parameters]);
    socket.write(`${Buffer.byteLength(message)}:${message}`);
    const [, , error, result] = JSON.parse(await receive());
    if (error) throw new Error(error.message);
    return result?.value;
  };
  await receive();
  await call("NewSession", {});
  return {
    send: (command, parameters) => call(COMMANDS[command][0], { ...parameters, sandbox: null }),
    async stop() {
      socket.destroy();
      await stop();
    },
  };
}

/** WebKitGTK has no headless mode, so it gets an X server of its own. */
export async function webkit(): Promise<Driver> {
  const [screen, stopScreen] = start(pathOf("XVFB", "Xvfb"), [
    "-displayfd",
    "1",
    "-nolisten",
    "tcp",
    "-screen",
    "0",
    "1400x1000x24",
  ]);
  const [display] = await once(screen.stdout ?? screen, "data");
  const port = await freePort();
  const env = { DISPLAY: `:${Number(String(display))}`, WEBKIT_DISABLE_COMPOSITING_MODE: "1", NO_AT_BRIDGE: "1" };
  const [, stopDriver] = start(pathOf("WEBKIT_DRIVER", "WebKitWebDriver"), ["--host=127.0.0.1", `--port=${port}`], env);
  const call = async (path: string, parameters: object): Promise<unknown> => {
    const response = await fetch(`http://127.0.0.1:${port}/${path}`, {
      method: "POST",
      body: JSON.stringify(parameters),
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
    return value;
  };
  await eventually(async () => void (await fetch(`http://127.0.0.1:${port}/status`)));
  const { sessionId } = (await call("session", { capabilities: {} })) as { sessionId: string };
  return {
    send: (command, parameters) => call(`session/${sessionId}/${COMMANDS[command][1]}`, parameters),
    stop: () => stopDriver().then(stopScreen),
  };
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}
