/** @file The only script that Dash loads. It starts Dash, and then each part of the page. */

import { startLessons } from "./learn/lessons.mjs";
import { startDirection } from "./receptors/direction.mjs";
import { startEditor } from "./receptors/editor.mjs";
import { startKeys } from "./receptors/keys.mjs";
import { startPatches } from "./receptors/patches.mjs";
import { startReading } from "./receptors/reading.mjs";
import { startTable } from "./receptors/table.mjs";
import { startCamera } from "./shared/camera.mjs";
import { startControls } from "./shared/controls.mjs";
import { startDownloads } from "./shared/downloads.mjs";
import { startFocus } from "./shared/focus.mjs";
import { applyTheme, startHeader } from "./shared/header.mjs";
import { renderPage } from "./shared/internals.mjs";
import { startLanes } from "./shared/lanes.mjs";
import { startPrint } from "./shared/print.mjs";
import { startSettings } from "./shared/settings.mjs";
import { startTooltips } from "./shared/tooltips.mjs";
import { startUploads } from "./shared/uploads.mjs";
import { startPlayer } from "./simulate/player.mjs";

// Before anything is drawn, so that a dark page never flashes white.
applyTheme(new URLSearchParams(location.search).get("theme"));
await renderPage();

const shared = [startLanes, startControls, startDownloads, startUploads, startHeader, startCamera];
const receptors = [startPatches, startEditor, startKeys, startTable, startReading, startDirection];
const others = [startPlayer, startLessons, startFocus, startTooltips, startPrint];
for (const start of [...shared, ...receptors, ...others]) start();
// Last, since it tells every part what the address holds.
startSettings();
