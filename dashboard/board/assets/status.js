// The line that says what a change cost, with the buttons to undo or keep it.

import { counted, element } from "./basics.js";

const HINT =
  "Click a step for its details. Drag it to another time or row to pin it there. Ctrl and the wheel zoom.";
const REPAIRING = "Repairing the rest of the plan…";
const DOING = {
  pin: REPAIRING,
  unpin: REPAIRING,
  undo: "Undoing…",
  discard: "Discarding…",
  keep: "Saving the new plan…",
};
const SLOW =
  "A large shop takes longer. So does the first repair after installing, which takes a minute or two.";
const SLOW_MS = 10_000;

function noteOf({ command, remark, status }) {
  if (command) return { tone: "busy", lines: [DOING[command.kind]] };
  if (remark)
    return {
      tone: "bad",
      lines: [remark, ...(status.note?.tone === "draft" ? status.note.lines : [])],
    };
  return status.note ?? { tone: "hint", lines: [HINT] };
}

export function attachStatus(root, board) {
  const bar = root.querySelector(".status");
  const [note, pins, undo, discard, keep] = ["note", "pins", "undo", "discard", "keep"].map(
    (name) => bar.querySelector(`.${name}`),
  );
  const line = (text) => element("p", {}, text);
  let slow;
  pins.onclick = () => board.setPinListOpen(!board.pinListOpen);
  for (const [kind, each] of Object.entries({ undo, discard, keep })) {
    each.onclick = () => board.carryOut(kind);
  }
  board.on("status", () => {
    const { status, busy } = board;
    const { tone, lines } = noteOf(board);
    bar.dataset.tone = tone;
    root.ariaBusy = busy;
    if (note.textContent !== lines.join("")) note.replaceChildren(...lines.map(line));
    clearTimeout(slow);
    if (lines[0] === REPAIRING) slow = setTimeout(() => note.append(line(SLOW)), SLOW_MS);
    pins.textContent = counted(status.pins.length, "pin");
    pins.hidden = !status.pins.length;
    undo.hidden = keep.hidden = !status.changes;
    discard.hidden = status.changes < 2;
    undo.disabled = discard.disabled = keep.disabled = busy;
  });
}
