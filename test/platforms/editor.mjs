// VS Code as code-server, seen through Chromium. .ci/check-vscode sets the variables that this reads.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { globSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { eventually, PATIENCE_MS } from "./waiting.mjs";

const { chromium } = createRequire(import.meta.url)(process.env.PLAYWRIGHT);

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "git.enabled": false,
  "workbench.quickOpen.closeOnFocusLost": false,
};
const SERVER_FLAGS = ["--auth=none", "--disable-telemetry", "--disable-update-check", "--disable-workspace-trust"];
const BROWSER_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"];

export async function startEditor(dataDirectory, vsix) {
  mkdirSync(join(dataDirectory, "User"), { recursive: true });
  writeFileSync(join(dataDirectory, "User/settings.json"), JSON.stringify(SETTINGS));
  const command = [process.env.CODE_SERVER, `--user-data-dir=${dataDirectory}`];
  const env = { ...process.env, EXTENSIONS_GALLERY: "{}" };
  execFileSync(process.execPath, [...command, "--install-extension", vsix], { env });

  const server = spawn(process.execPath, [...command, ...SERVER_FLAGS, "--bind-addr=127.0.0.1:0"], { env });
  let output = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (text) => (output += text));
  const address = await eventually(() => /listening on (http:\S+)/.exec(output)?.[1] ?? assert.fail(output));
  const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: BROWSER_FLAGS, timeout: PATIENCE_MS });

  return {
    /** `kind` is "folder", or "workspace" for a file that lists several. */
    async openWindow(path, kind = "folder") {
      const page = await browser.newPage({ viewport: { width: 900, height: 480 } });
      page.setDefaultTimeout(PATIENCE_MS);
      // The editor sometimes starts a workspace without the folders that its file lists, and stays so.
      await eventually(async () => {
        await page.goto(`${address}?${kind}=${encodeURIComponent(path)}`);
        const item = page.locator(".explorer-item").first();
        await item.or(page.getByText("No Folder Opened")).first().waitFor();
        await item.waitFor({ timeout: 10_000 });
      });
      return new EditorWindow(page);
    },
    /** The lines of every window's log of this name. */
    logLines: (name) =>
      globSync(`${dataDirectory}/logs/**/${name}.log`).flatMap((path) => readFileSync(path, "utf8").split("\n")),
    async stop() {
      await browser.close();
      server.kill();
      for (const stream of [server.stdout, server.stderr]) stream.destroy();
    },
  };
}

class EditorWindow {
  constructor(page) {
    this.page = page;
  }

  /** Types into Go to Symbol in Workspace until its rows' names and descriptions, in turn, are exactly these. */
  async expectSymbols(query, expected) {
    const labels = this.page.locator(".quick-input-list :is(.label-name, .label-description)");
    await eventually(async () => {
      await this.#quickOpen(`#${query}`);
      const listed = async () => (await labels.allInnerTexts()).filter(Boolean);
      await eventually(async () => assert.deepEqual(await listed(), expected), 5000);
    });
  }

  async expectCursor(file, line, column) {
    await eventually(async () => {
      const tab = await this.page.locator(".tab.active").getAttribute("data-resource-name");
      const position = await this.page.locator("[id='status.editor.selection']").innerText();
      assert.equal(`${tab} ${position.trim()}`, `${file} Ln ${line}, Col ${column}`);
    });
  }

  async goTo(file, line, column) {
    await this.page.locator(".explorer-item", { hasText: file }).click();
    await this.expectCursor(file, 1, 1);
    await this.#quickOpen(`:${line}:${column}`);
    await this.page.locator(".quick-input-list .label-name", { hasText: `line ${line}` }).click();
    await this.expectCursor(file, line, column);
  }

  async expectInExplorer(name, isShown) {
    await eventually(async () => {
      assert.equal(await this.page.locator(".explorer-item", { hasText: name }).first().isVisible(), isShown);
    });
  }

  /** Leaves the page as a user does, which lets the editor deactivate its extensions. */
  async close() {
    await this.page.goto("about:blank");
    await this.page.close();
  }

  press(key) {
    return this.page.keyboard.press(key);
  }

  async expectStatus(text, isShown) {
    assert.equal(await this.page.locator(".statusbar-item", { hasText: text }).first().isVisible(), isShown);
  }

  async #quickOpen(text) {
    const input = this.page.locator(".quick-input-box input");
    await this.press("Escape");
    await this.page.locator(".command-center-quick-pick").click();
    await input.fill(text);
  }
}
