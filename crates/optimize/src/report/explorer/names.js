// What a design is called: its id, as in `pick`, the log and `work/`.

// The columns that tell designs apart. Results may be corrected or estimated anew, so they count
// only if the page leaves out some variables.
const identifying = about.lacksColumns && !isNoisy ? [...variables, ...objectives] : variables;

// Two multiplicative hashes of any data, of 32 bits each.
function hashesOf(data) {
  const text = JSON.stringify(data);
  return [0x01000193, 0x5bd1e995].map((factor) => {
    let hash = 1;
    for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ text.charCodeAt(at), factor);
    return hash >>> 0;
  });
}

// A code that depends only on the design, and so stays the same while its row moves. It starts with
// a letter, so that nobody takes it for an id.
function codeOf(row) {
  const [hash] = hashesOf(identifying.map(({ index }) => row[index]));
  return (0xa00000 + (hash % 0x600000)).toString(16);
}

// An inherited design goes by its id in the run that it came from.
const nameOf = (row) => (row.name ??= String(row[0] ?? about.origins[row.number] ?? codeOf(row)));
const designTitle = (row) => `Design ${nameOf(row)}`;

// A run with neither an archive nor a log has no ids, and then the column holds the names.
function setUpNames() {
  if (hasIds) return;
  Object.assign(columns[0], { name: "name", text: true });
  for (const row of rows) row[0] = nameOf(row);
}
