// The names of the API and of SQL's functions, as the kernel lists them. All editors share them.

/** Each `kernel::Word`, by owner and then by name. */
const owners = new Map();

/** Takes the list of `kernel::Word`, as JSON. */
export function setVocabulary(words) {
  for (const word of JSON.parse(words)) {
    if (!owners.has(word.owner)) owners.set(word.owner, new Map());
    owners.get(word.owner).set(word.name, word);
  }
}

export function hasVocabulary() {
  return owners.size > 0;
}

export function isOwner(name) {
  return owners.has(name);
}

export function findWord(owner, name) {
  return owners.get(owner)?.get(name);
}

export function wordsOf(owner) {
  return [...(owners.get(owner)?.values() ?? [])];
}
