// What this browser keeps: each plan's edits, and the answers on files. The oldest make room.

const MOST = 20,
  nameOf = (kind) => `basestock.${kind}.1`;

function entriesOf(kind) {
  try {
    return new Map(JSON.parse(localStorage.getItem(nameOf(kind))));
  } catch {
    return new Map();
  }
}

export const recall = (kind, key) => entriesOf(kind).get(key);

/** Whether it could be kept. */
export function remember(kind, key, value) {
  const entries = entriesOf(kind);
  entries.delete(key);
  try {
    localStorage.setItem(nameOf(kind), JSON.stringify([...entries.set(key, value)].slice(-MOST)));
    return true;
  } catch {
    return false;
  }
}
