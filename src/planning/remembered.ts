/** A store of answers that are dear to work out. Those about an owner go when it does. */
export function remembered<Answer>(): (owner: object, key: string, work: () => Answer) => Answer {
  const owners = new WeakMap<object, Map<string, Answer>>();
  return (owner, key, work) => {
    if (!owners.has(owner)) owners.set(owner, new Map());
    const answers = owners.get(owner)!;
    if (!answers.has(key)) answers.set(key, work());
    return answers.get(key)!;
  };
}
