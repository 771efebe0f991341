// Requests to the server. Of each channel only the newest counts, and slow ones show progress.

const PAGE = Math.random().toString(36).slice(2);
const QUIET = 250; // ms before progress shows, and between looks at it
const status = document.getElementById("status");
const newest = new Map();

export class Refusal extends Error {
  constructor(message, field) {
    super(message);
    this.field = field;
  }
}

/** The answer, as `read` takes it; or null if a newer request was made on the channel meanwhile. */
export async function ask(channel, path, fields, files = [], read = (answer) => answer.json()) {
  const body = new FormData();
  for (const [name, text] of Object.entries({ ...fields, channel: PAGE + channel })) body.append(name, text);
  for (const file of files) body.append("sweep", file);
  const own = {};
  newest.set(channel, own);
  const isNewest = () => newest.get(channel) === own;
  const timer = setInterval(() => showProgress(channel, isNewest), QUIET);
  try {
    const answer = await fetch(path, { method: "POST", body });
    const content = await (answer.ok ? read(answer) : answer.json());
    if (!isNewest()) return null;
    if (!answer.ok) throw new Refusal(content.error, content.field);
    return content;
  } catch (error) {
    if (!isNewest()) return null;
    throw error instanceof Refusal ? error : new Refusal("No answer came; is loopnet serve still running?");
  } finally {
    clearInterval(timer);
    if (isNewest()) newest.delete(channel);
    if (!newest.size) status.hidden = true;
  }
}

async function showProgress(channel, isNewest) {
  if (!isNewest()) return;
  status.hidden = false;
  const answer = await fetch(`progress?channel=${PAGE}${channel}`).catch(() => null);
  if (answer?.ok) status.querySelector("span").textContent = (await answer.json()).state;
}
