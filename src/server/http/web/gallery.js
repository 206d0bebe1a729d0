// Small targets to learn at a click.

/** Each state's row has a target/output for each symbol. @param {string[]} alphabet @param {Record<string, string>} rows */
function mealy(alphabet, rows) {
  const transitions = Object.entries(rows).flatMap(([from, row]) =>
    row.split(" ").map((cell, place) => {
      const [to, output] = cell.split("/");
      return { from, symbol: alphabet[place], to, output };
    }),
  );
  const states = Object.keys(rows);
  return { model: "mealy", alphabet, states, start: states[0], transitions };
}

const powers = {
  semiring: "integer",
  alphabet: ["a"],
  initial: [1, 0],
  matrices: {
    a: [
      [1, 1],
      [0, 2],
    ],
  },
  final: [0, 1],
};

/** Appends a digit to the number so far. @param {number} digit */
const step = (digit) => [
  [1, digit],
  [0, 10],
];

/** @type {{name: string, about: string, automaton: object, algorithm?: string}[]} */
export const gallery = [
  {
    name: "2^j − 1, the paper's example",
    about: "Algorithm 1 over the integers: one wrong guess, one counterexample, and the answer.",
    automaton: powers,
    algorithm: "paper",
  },
  {
    name: "Binary value",
    about: "Reads a word of bits as a number, with two states.",
    automaton: {
      semiring: "integer",
      alphabet: ["0", "1"],
      initial: [1, 0],
      matrices: {
        0: [
          [1, 0],
          [0, 2],
        ],
        1: [
          [1, 1],
          [0, 2],
        ],
      },
      final: [0, 1],
    },
  },
  {
    name: "A checksum",
    about: "A decimal number modulo 97, as in the check digits of an IBAN.",
    automaton: {
      semiring: "mod:97",
      alphabet: [..."0123456789"],
      initial: [1, 0],
      matrices: Object.fromEntries([..."0123456789"].map((digit) => [digit, step(Number(digit))])),
      final: [0, 1],
    },
  },
  {
    name: "An NFA",
    about: "The third letter from the end is a. It has 4 states, where a DFA needs 8.",
    automaton: {
      semiring: "boolean",
      alphabet: ["a", "b"],
      initial: [1, 0, 0, 0],
      matrices: {
        a: [
          [1, 1, 0, 0],
          [0, 0, 1, 0],
          [0, 0, 0, 1],
          [0, 0, 0, 0],
        ],
        b: [
          [1, 0, 0, 0],
          [0, 0, 1, 0],
          [0, 0, 0, 1],
          [0, 0, 0, 0],
        ],
      },
      final: [0, 0, 0, 1],
    },
  },
  {
    name: "A probabilistic automaton",
    about: "The chance of a run of weather, from two hidden seasons.",
    automaton: {
      semiring: "real",
      alphabet: ["sun", "rain"],
      initial: [0.5, 0.5],
      matrices: {
        sun: [
          [0.6, 0.1],
          [0.1, 0.1],
        ],
        rain: [
          [0.1, 0.1],
          [0.2, 0.5],
        ],
      },
      final: [0.1, 0.1],
    },
  },
  {
    name: "A protocol",
    about: "A Mealy machine: a login that locks after two wrong passwords.",
    automaton: mealy(["USER", "PASS", "GUESS", "GET", "QUIT"], {
      start: "named/ok start/who? start/who? start/denied closed/bye",
      named: "named/ok inside/welcome warned/wrong named/denied closed/bye",
      warned: "warned/ok inside/welcome closed/locked warned/denied closed/bye",
      inside: "named/ok inside/ok inside/ok inside/file closed/bye",
      closed: "closed/closed closed/closed closed/closed closed/closed closed/closed",
    }),
  },
  {
    name: "The run that never ends",
    about: "2^j − 1 over the naturals. The paper proves that Algorithm 1 adds rows for ever, so it meets a limit.",
    automaton: { ...powers, semiring: "natural" },
    algorithm: "paper",
  },
];
