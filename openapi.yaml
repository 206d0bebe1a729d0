openapi: 3.1.0
info:
  title: wfalearn
  version: 0.3.0
  description: >-
    Learns weighted automata, Mealy machines, Moore machines and DFAs. Register an automaton and the server is its teacher, or open a session and be the
    teacher yourself. A weight is written as a string, and a word as an array of symbols. A refused request changes
    nothing. Later versions add fields, and keep these.
  license: {name: MIT OR Apache-2.0, identifier: MIT OR Apache-2.0}
security: [{}, {token: []}]
tags:
  - {name: Automata, description: The server as a teacher.}
  - {name: Samples, description: "Captured frames, which a session can fit."}
  - {name: Sessions, description: Runs of the learner.}
  - {name: Teaching, description: The client as a teacher.}
  - {name: Results, description: What a session has found.}
  - {name: Server, description: Health and descriptions. None of these but the semirings needs the token.}
paths:
  /v1/automata:
    post:
      tags: [Automata]
      operationId: registerAutomaton
      summary: Register an automaton
      description: The body is JSON, DOT, AT&T or ALMA text, whatever its content type. The format is recognised from the content, and each guess is among the warnings.
      parameters:
        - {name: format, in: query, description: "The file's format or dialect, if its content does not tell.", schema: {enum: [json, matrices, dot, att, alma, vcsn, aalpy, learnlib, fstdraw, openfst, hfst, foma, k2]}}
        - {name: model, in: query, description: "A DOT file is a machine only if this says so.", schema: {$ref: "#/components/schemas/Model"}}
        - {name: start, in: query, description: The start state of a DOT file that marks none., schema: {type: string}}
        - {name: semiring, in: query, description: "Takes the place of the file's semiring.", schema: {type: string}}
        - {name: weigh, in: query, description: "What a Mealy or Moore machine's outputs give.", schema: {enum: [sum, last]}}
        - {name: outputs, in: query, description: "A JSON object from output to weight; * stands for all others.", schema: {type: string}}
        - {name: symbols, in: query, description: The text of an OpenFst symbol table. A long one goes in the body., schema: {type: string}}
        - $ref: "#/components/parameters/key"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              oneOf:
                - $ref: "#/components/schemas/Automaton"
                - {description: The text of a file with that of its symbol table., type: object, required: [file], additionalProperties: false, properties: {file: {type: string}, symbols: {type: string}}}
            example: &powers
              {semiring: integer, alphabet: [a], initial: [1, 0], matrices: {a: [[1, 1], [0, 2]]}, final: [0, 1]}
          text/plain:
            schema: {type: string}
            example: "0 1 a 2\n1 1 a 3\n1\n"
      responses:
        "201": {$ref: "#/components/responses/Registered"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      tags: [Automata]
      operationId: listAutomata
      summary: List the automata, oldest first
      parameters: &page [{$ref: "#/components/parameters/limit"}, {$ref: "#/components/parameters/cursor"}]
      responses:
        "200":
          description: A page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties: {items: {items: {$ref: "#/components/schemas/Registered"}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/automata/{id}:
    parameters: &id [{$ref: "#/components/parameters/id"}]
    get:
      tags: [Automata]
      operationId: readAutomaton
      summary: Read an automaton
      parameters: [{$ref: "#/components/parameters/format"}, {$ref: "#/components/parameters/hide"}]
      responses:
        "200": {$ref: "#/components/responses/Automaton"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Automata]
      operationId: deleteAutomaton
      summary: Delete an automaton
      description: The sessions that learn it go on.
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/automata/{id}/membership:
    parameters: *id
    post:
      tags: [Automata]
      operationId: membership
      summary: Weigh words, or run them on a machine
      requestBody: {$ref: "#/components/requestBodies/Words"}
      responses:
        "200": {$ref: "#/components/responses/Weights"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/automata/{id}/equivalence:
    parameters: *id
    post:
      tags: [Automata]
      operationId: equivalence
      summary: Compare a hypothesis with the automaton
      description: Both need the same model, the same semiring and the same symbols, in any order. Where the guarantee is exact, a counterexample is a shortest one.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [hypothesis]
              additionalProperties: false
              properties:
                hypothesis: {$ref: "#/components/schemas/Automaton"}
                exact: {type: boolean, description: Refuse rather than only test.}
            example: {hypothesis: {semiring: integer, alphabet: [a], initial: [1, 0], matrices: {a: [[0, 1], [0, 3]]}, final: [0, 1]}}
      responses:
        "200":
          description: The verdict.
          content:
            application/json:
              schema:
                type: object
                required: [equivalent, guarantee]
                properties:
                  equivalent: {type: boolean}
                  guarantee: {enum: [exact, tested]}
                  counterexample: {$ref: "#/components/schemas/Word"}
                  weight: {$ref: "#/components/schemas/Weight"}
                  hypothesis_weight: {$ref: "#/components/schemas/Weight"}
                  output: {type: string}
                  hypothesis_output: {type: string}
                  outputs: &outputs {type: array, items: {type: string}}
                  hypothesis_outputs: *outputs
              example: {equivalent: false, counterexample: [a, a, a], weight: "7", hypothesis_weight: "9", guarantee: exact}
        default: {$ref: "#/components/responses/Problem"}
  /v1/automata/{id}/minimize:
    parameters: *id
    post:
      tags: [Automata]
      operationId: minimize
      summary: Register an equal automaton with the fewest states
      description: Needs a machine, a field or a principal ideal domain.
      parameters: [{$ref: "#/components/parameters/key"}]
      responses:
        "201": {$ref: "#/components/responses/Registered"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/automata/{id}/score:
    parameters: *id
    post:
      tags: [Samples]
      operationId: scoreWithAutomaton
      summary: Hold it against a file, and list the odd words
      parameters:
        - &oddLimit {name: limit, in: query, description: How many odd words to list., schema: {type: integer, minimum: 0, default: 10}}
        - &separator {name: separator, in: query, description: "What stands between two symbols in text. Empty makes each character one.", schema: {type: string}}
        - &traceColumn {name: trace_column, in: query, description: "In a CSV, the column that tells the traces apart.", schema: {type: string}}
        - &inputColumn {name: input_column, in: query, description: "That of the inputs, or of whole words.", schema: {type: string}}
        - &outputColumn {name: output_column, in: query, description: "That of the outputs, or of the words' values.", schema: {type: string}}
        - &orderColumn {name: order_column, in: query, description: That of the times or the step numbers., schema: {type: string}}
      requestBody: &scoredFile
        required: true
        content:
          text/plain:
            schema: {type: string}
            example: "word,value\n,0\na,1\naa,3\n"
      responses: &scored
        "200":
          description: The score.
          content: {application/json: {schema: {$ref: "#/components/schemas/Score"}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/automata/{id}/generate:
    parameters: *id
    get:
      tags: [Samples]
      operationId: generateFromAutomaton
      summary: Draw words from it
      description: &drawing A distribution draws words by their probability. A fitted machine walks as its log did, and any other model gets uniform words of up to 20 symbols; those have its answers.
      parameters:
        - &drawCount {name: count, in: query, schema: {type: integer, minimum: 0, maximum: 1000000, default: 10}, description: How many words.}
        - &drawSeed {name: seed, in: query, schema: {type: integer, minimum: 0, default: 0}, description: One seed draws the same words.}
      responses: &drawn
        "200":
          description: The words.
          content:
            application/json:
              schema: {type: object, required: [items], properties: {items: {$ref: "#/components/schemas/SampleWords"}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/automata/{id}/explanation:
    parameters: *id
    get:
      tags: [Automata]
      operationId: explainAutomaton
      summary: Explain an automaton as code, a formula or a machine
      responses:
        "200": {$ref: "#/components/responses/Explanation"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/automata/{id}/explanation/machine:
    parameters: *id
    get:
      tags: [Automata]
      operationId: machineInAutomaton
      summary: Draw or export the Mealy machine inside an automaton
      description: If none was found, the reply is 422 unsupported.
      parameters: [{$ref: "#/components/parameters/format"}, {$ref: "#/components/parameters/hide"}]
      responses:
        "200": {$ref: "#/components/responses/Automaton"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/samples:
    post:
      tags: [Samples]
      operationId: addSample
      summary: Store a sample
      description: >-
        The body is a file, whatever its content type: competition text, JSON Lines, a CSV of events or of words, or one
        word or one frame a line. It may have 5,000,000 words of 50,000,000 symbols in all, or 100,000 frames of up to 64 KiB.
      parameters:
        - {name: model, in: query, description: "What the sample is for, if the file does not tell.", schema: &fitModel {enum: [checksum, distribution, mealy, moore, dfa, weighted]}}
        - *separator
        - *traceColumn
        - *inputColumn
        - *outputColumn
        - *orderColumn
        - {name: notation, in: query, description: "How the frames are written, if the text does not tell.", schema: &notation {enum: [hex, decimal, bits]}}
        - $ref: "#/components/parameters/key"
      requestBody:
        required: true
        content:
          text/plain:
            schema: {type: string}
            example: "55 01 02 03\n55 10 a0 b0\n"
      responses:
        "201":
          description: The sample.
          content: {application/json: {schema: {$ref: "#/components/schemas/Sample"}}}
        default: {$ref: "#/components/responses/Problem"}
    get:
      tags: [Samples]
      operationId: listSamples
      summary: List the samples, oldest first
      parameters: *page
      responses:
        "200":
          description: A page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties: {items: {items: {$ref: "#/components/schemas/Sample"}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/samples/{id}:
    parameters: *id
    get:
      tags: [Samples]
      operationId: readSample
      summary: Read a sample, with its frames or words
      parameters: &firstFrames [{name: limit, in: query, description: Only this many frames or words., schema: {type: integer, minimum: 0}}]
      responses:
        "200":
          description: The sample.
          content: {application/json: {schema: {allOf: [{$ref: "#/components/schemas/Sample"}, {$ref: "#/components/schemas/SampleContents"}]}}}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Samples]
      operationId: deleteSample
      summary: Delete a sample
      description: The sessions that fit it go on.
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions:
    post:
      tags: [Sessions]
      operationId: createSession
      summary: Start a session
      description: With an automaton, the server is teacher and learns at once. With an alphabet and a semiring or a model, the client is teacher. With a sample and fit, it asks nothing, and ends with the guarantee fitted or stops with no_fit or too_few.
      parameters: [{$ref: "#/components/parameters/key"}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {oneOf: [{$ref: "#/components/schemas/NewSession"}, {$ref: "#/components/schemas/NewFit"}]}
            example: {semiring: "mod:2", alphabet: ["0", "1"], equivalence: {mode: testing}, name: a checksum}
      responses:
        "201": {$ref: "#/components/responses/Session"}
        default: {$ref: "#/components/responses/Problem"}
    get:
      tags: [Sessions]
      operationId: listSessions
      summary: List the sessions, newest first
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
        - {name: status, in: query, description: Only those with this status., schema: {$ref: "#/components/schemas/Status"}}
      responses:
        "200":
          description: A page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties: {items: {items: {$ref: "#/components/schemas/Session"}}}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Sessions]
      operationId: deleteOldSessions
      summary: Delete old finished sessions
      parameters:
        - {name: older_than, in: query, required: true, description: Seconds since a session last changed., schema: {type: integer, minimum: 0}, example: 2592000}
        - {name: status, in: query, description: Which ones., schema: {enum: [done, stopped], default: done}}
      responses:
        "200":
          description: How many were deleted.
          content:
            application/json:
              schema: {type: object, required: [deleted], properties: {deleted: {type: integer}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}:
    parameters: *id
    get:
      tags: [Sessions]
      operationId: readSession
      summary: Read a session
      description: Takes no question and no lease.
      parameters:
        - {name: wait, in: query, description: Seconds to wait while it is running., schema: {type: number, minimum: 0, default: 0}}
        - {name: after, in: query, description: Wait for a later revision than this instead., schema: {type: integer, minimum: 0}}
      responses:
        "200": {$ref: "#/components/responses/Session"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      tags: [Sessions]
      operationId: setLimits
      summary: Set limits, test more, add examples or symbols, or expect wrong answers
      description: >-
        What is left out stays, also within limits and within the mode testing, and so does every fact. A stopped
        session tries to go on, and a done one goes on if there is more to ask.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              minProperties: 1
              additionalProperties: false
              properties:
                limits: {$ref: "#/components/schemas/Limits"}
                equivalence: {$ref: "#/components/schemas/Equivalence"}
                examples: {$ref: "#/components/schemas/Examples"}
                alphabet: {$ref: "#/components/schemas/Alphabet", description: "Every old symbol, and the new ones, which are put after them."}
                unreliable: {type: boolean, description: "It can be switched on, and not off. Each fact becomes one vote, and the table is built again."}
                outliers: {type: boolean, description: As for a new session. The machine is fitted anew to every fact.}
            example: {limits: {max_states: 2000}}
      responses:
        "200": {$ref: "#/components/responses/Session"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      tags: [Sessions]
      operationId: deleteSession
      summary: Delete a session, and end its work
      responses:
        "204": {description: Deleted.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/question:
    parameters: *id
    get:
      tags: [Teaching]
      operationId: question
      summary: Get the open question
      parameters: &take
        - $ref: "#/components/parameters/wait"
        - $ref: "#/components/parameters/max"
        - $ref: "#/components/parameters/lease"
        - $ref: "#/components/parameters/format"
        - $ref: "#/components/parameters/hide"
      responses: &question
        "200": {$ref: "#/components/responses/Question"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/answers:
    parameters: *id
    post:
      tags: [Teaching]
      operationId: answer
      summary: Answer, and get the next question
      description: >-
        Answers may come in part, in any order and more than once, and are durable when the reply comes. A second,
        different answer for a word, or for a prefix of a Mealy machine's, gets 409 conflicting_answer, and an answer for another round 409 stale_round. A counterexample
        for the round of a finished session reopens it. If a part of a question refutes the hypothesis, the rest is withdrawn. In an unreliable session only two answers for one ticket conflict. A
        ticket that is unknown, for another word, or missing for a word of the open question gets 422 unknown_ticket.
      parameters: *take
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Answer"}
            example: {type: membership, answers: [{word: [a], weight: "1"}]}
      responses: *question
  /v1/sessions/{id}/corrections:
    parameters: *id
    post:
      tags: [Teaching]
      operationId: correct
      summary: Replace wrong answers, and get the next question
      description: The learner starts again from the facts, and asks nothing that is known. A Mealy machine's step is corrected in every answer that has it.
      parameters: *take
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [answers], additionalProperties: false, properties: {answers: {$ref: "#/components/schemas/Facts"}}}
            example: {answers: [{word: [a, a], weight: "3"}]}
      responses: *question
  /v1/sessions/{id}/ws:
    parameters: *id
    get:
      tags: [Teaching]
      operationId: socket
      summary: Teach over a WebSocket
      description: >-
        The same questions and answers, one to a frame. The server sends the open question on connecting and the next
        after each answer. A bad message gets {"type": "error", "code", "detail"}. A browser gives the token by offering
        the subprotocols wfalearn and bearer.HEX, where HEX is the token's UTF-8 in lower-case hexadecimal.
      parameters: [{$ref: "#/components/parameters/max"}, {$ref: "#/components/parameters/lease"}, {$ref: "#/components/parameters/format"}, {$ref: "#/components/parameters/hide"}]
      responses:
        "101": {description: The socket is open.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/result:
    parameters: *id
    get:
      tags: [Results]
      operationId: result
      summary: Read the result, or the best hypothesis so far
      description: >-
        If the session is not done, this is its last hypothesis or a draft, whichever fits more facts. It is held against
        every fact for its evidence, and has the warning unfinished. With nothing to show, the reply is 404 no_hypothesis.
      parameters: [{$ref: "#/components/parameters/format"}, {$ref: "#/components/parameters/hide"}]
      responses:
        "200":
          description: A hypothesis, and what has been shown of it.
          content:
            application/json:
              schema:
                type: object
                required: [finished, guarantee, round, states, evidence, shown, warnings, hypothesis]
                properties:
                  finished: {type: boolean}
                  guarantee: {enum: [exact, teacher, bounded, tested, fitted, null]}
                  round: {type: [integer, "null"], description: Null for a draft.}
                  states: {type: integer}
                  evidence: {$ref: "#/components/schemas/Evidence"}
                  shown: {type: string, description: The evidence in a sentence or two.}
                  warnings: {$ref: "#/components/schemas/Warnings"}
                  chosen: {$ref: "#/components/schemas/Chosen"}
                  noise: {$ref: "#/components/schemas/Noise"}
                  accuracy: {$ref: "#/components/schemas/Accuracy"}
                  held_out: {$ref: "#/components/schemas/HeldOut"}
                  hypothesis: {oneOf: [{$ref: "#/components/schemas/Automaton"}, {type: string}], description: A string if the format is not JSON.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/hypothesis:
    parameters: *id
    get:
      tags: [Results]
      operationId: hypothesis
      summary: Read the latest hypothesis
      description: >-
        Before the first round it is a draft from the table so far. Of a stopped session it is the one that result gives.
        With nothing to show, the reply is 404 no_hypothesis.
      parameters: [{$ref: "#/components/parameters/format"}, {$ref: "#/components/parameters/hide"}, {$ref: "#/components/parameters/round"}]
      responses:
        "200": {$ref: "#/components/responses/Automaton"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/hypothesis/membership:
    parameters: *id
    post:
      tags: [Results]
      operationId: predict
      summary: Weigh or run words with the hypothesis
      parameters: [{$ref: "#/components/parameters/round"}]
      requestBody: {$ref: "#/components/requestBodies/Words"}
      responses:
        "200": {$ref: "#/components/responses/Weights"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/explanation:
    parameters: *id
    get:
      tags: [Results]
      operationId: explainHypothesis
      summary: Explain the hypothesis as code, a formula or a machine
      parameters: [{$ref: "#/components/parameters/round"}]
      responses:
        "200": {$ref: "#/components/responses/Explanation"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/explanation/machine:
    parameters: *id
    get:
      tags: [Results]
      operationId: machineInHypothesis
      summary: Draw or export the Mealy machine inside the hypothesis
      description: If none was found, the reply is 422 unsupported.
      parameters: [{$ref: "#/components/parameters/format"}, {$ref: "#/components/parameters/hide"}, {$ref: "#/components/parameters/round"}]
      responses:
        "200": {$ref: "#/components/responses/Automaton"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/sample:
    parameters: *id
    get:
      tags: [Samples]
      operationId: sampleOfSession
      summary: Read the frames or words that a session fits
      parameters: *firstFrames
      responses:
        "200":
          description: The sample.
          content: {application/json: {schema: {$ref: "#/components/schemas/SampleContents"}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/hypothesis/score:
    parameters: *id
    post:
      tags: [Results]
      operationId: scoreWithHypothesis
      summary: Hold a hypothesis against a file, and list the odd words
      parameters: [{$ref: "#/components/parameters/round"}, *oddLimit, *separator, *traceColumn, *inputColumn, *outputColumn, *orderColumn]
      requestBody: *scoredFile
      responses: *scored
  /v1/sessions/{id}/hypothesis/generate:
    parameters: *id
    get:
      tags: [Results]
      operationId: generateFromHypothesis
      summary: Draw words from a hypothesis
      description: *drawing
      parameters: [{$ref: "#/components/parameters/round"}, *drawCount, *drawSeed]
      responses: *drawn
  /v1/sessions/{id}/hypothesis/seal:
    parameters: *id
    post:
      tags: [Results]
      operationId: seal
      summary: Check and seal frames with a fitted checksum
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [frames]
              additionalProperties: false
              properties:
                frames: {type: array, items: {type: string}, description: "Each in hex, with or without spaces."}
                device: {type: integer, minimum: 0, default: 0, description: Whose constant seals them.}
            example: {frames: [7e 21 10 00 d2 00 00 0d]}
      responses:
        "200":
          description: One item for each frame.
          content:
            application/json:
              schema:
                type: object
                required: [frames]
                properties:
                  frames:
                    type: array
                    items:
                      type: object
                      required: [device, sealed]
                      properties:
                        device: {type: [integer, "null"], description: The device for which it was right. Null if its check was wrong.}
                        sealed: {type: [string, "null"], description: Null if it is too short.}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/table:
    parameters: *id
    get:
      tags: [Results]
      operationId: table
      summary: Read the observation table, or the basis of a machine's tree
      description: The rows of S come first, then the rest of S·A. One reply holds at most a million cells. A Mealy machine's cell has the outputs of its suffix.
      parameters:
        - $ref: "#/components/parameters/round"
        - {name: row, in: query, description: The first row wanted., schema: {type: integer, minimum: 0, default: 0}}
        - {name: rows, in: query, description: How many rows., schema: {type: integer, minimum: 1}}
        - {name: column, in: query, description: The first column wanted., schema: {type: integer, minimum: 0, default: 0}}
        - {name: columns, in: query, description: How many columns., schema: {type: integer, minimum: 1}}
      responses:
        "200":
          description: The table. A weight that is not known yet is null.
          content:
            application/json:
              schema:
                type: object
                required: [prefixes, suffixes, rows, row_count]
                properties:
                  prefixes: &words {type: array, items: {$ref: "#/components/schemas/Word"}}
                  suffixes: *words
                  row_count: {type: integer}
                  rows:
                    type: array
                    items:
                      type: object
                      required: [word]
                      properties:
                        word: {$ref: "#/components/schemas/Word"}
                        weights: {type: array, items: {type: [string, array, "null"]}}
                        outputs: {type: array, items: {type: [string, array, "null"]}, description: "For a machine, in place of weights."}
              example: {prefixes: [[]], suffixes: [[]], row_count: 2, rows: [{word: [], weights: ["0"]}, {word: [a], weights: ["1"]}]}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/observations:
    parameters: *id
    get:
      tags: [Results]
      operationId: observations
      summary: List every known answer
      description: Each word has its commonest answer. With no filter, the items can be the observations of a new session.
      parameters:
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/cursor"
        - {name: disputed, in: query, description: "Only the words whose answers differed, each with all its answers.", schema: {type: boolean, default: false}}
        - {name: outliers, in: query, description: "In a session with outliers, the words that its latest hypothesis contradicts, each with its hypothesis_output.", schema: {type: boolean, default: false}}
        - {name: unanswerable, in: query, description: "The words that the black box cannot answer, each with null.", schema: {type: boolean, default: false}}
      responses:
        "200":
          description: A page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      required: [word]
                      properties:
                        word: {$ref: "#/components/schemas/Word"}
                        weight: {type: [string, "null"]}
                        output: {type: [string, "null"]}
                        outputs: {type: [array, "null"], items: {type: string}}
                        hypothesis_output: {type: string, description: "With outliers, what the hypothesis gives."}
                        answers: {type: array, items: {type: [string, array]}, description: "With disputed, in the order in which they came."}
              example: {items: [{word: [], weight: "0"}], next: null}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/suspects:
    parameters: *id
    get:
      tags: [Teaching]
      operationId: suspects
      summary: List the facts that are most worth asking again
      description: >-
        First the words that states rest on alone, then the latest counterexamples and states, and then facts from all over
        the run. Send the new answers as any others: one that differs gets 409 conflicting_answer, with both.
      parameters: [{$ref: "#/components/parameters/limit"}]
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties: {items: {$ref: "#/components/schemas/Facts"}}
              example: {items: [{word: [a, b], weight: "3"}], next: null}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/recheck:
    parameters: *id
    get:
      tags: [Teaching]
      operationId: recheck
      summary: Get the words to ask again now, to notice a black box that errs
      description: >-
        Call it before each question, and when the session is over. It names some of the suspects when the table has grown
        by half and when there is a result, and otherwise none. Send their answers as any others.
      parameters:
        - name: cursor
          in: query
          description: That of the last reply. Leave it out at first.
          schema: {type: string, pattern: "^([0-9]{1,15}\\.[0-9]{1,15}\\.[0-9]{1,15})?$"}
      responses:
        "200":
          description: The words, which may be none.
          content:
            application/json:
              schema:
                type: object
                required: [words, covers_result, cursor]
                properties:
                  words: {type: array, items: {type: array, items: {type: string}}}
                  covers_result: {type: boolean, description: Whether the words that the result rests on are among them.}
                  cursor: {type: string}
              example: {words: [[a, b]], covers_result: true, cursor: 8.2.1300}
        default: {$ref: "#/components/responses/Problem"}
  /v1/sessions/{id}/events:
    parameters: *id
    get:
      tags: [Results]
      operationId: events
      summary: List the learner's steps
      description: Here the cursor is the index of the first event wanted, so a client can follow a session.
      parameters: *page
      responses:
        "200":
          description: A page.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties: {items: {items: {$ref: "#/components/schemas/Event"}}}
        default: {$ref: "#/components/responses/Problem"}
  /v1/semirings:
    get:
      tags: [Server]
      operationId: semirings
      summary: List the semirings and their guarantees
      responses:
        "200":
          description: All of them.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Page"
                properties:
                  items:
                    items:
                      type: object
                      required: [name, example, weight, aliases, termination, minimality, exact_equivalence, exhaustive]
                      properties:
                        name: {type: string}
                        example: {$ref: "#/components/schemas/Semiring"}
                        weight: {type: string}
                        aliases: {type: array, items: {type: string}}
                        termination: {type: boolean, description: Learning ends on every weighted automaton.}
                        minimality: {type: boolean, description: The algorithm fast gives the fewest states.}
                        exact_equivalence: {type: boolean}
                        exhaustive: {type: boolean}
        default: {$ref: "#/components/responses/Problem"}
  /healthz:
    get:
      tags: [Server]
      operationId: health
      summary: Whether the process is alive
      responses: &ok
        "200":
          description: It is.
          content: {application/json: {schema: {type: object, required: [status], properties: {status: {const: ok}}}}}
        default: {$ref: "#/components/responses/Problem"}
  /readyz:
    get:
      tags: [Server]
      operationId: readiness
      summary: Whether the database answers
      responses: *ok
  /metrics:
    get:
      tags: [Server]
      operationId: metrics
      summary: Metrics for Prometheus
      responses:
        "200": {description: OpenMetrics text., content: {application/openmetrics-text: {}}}
        default: {$ref: "#/components/responses/Problem"}
  /openapi.yaml:
    get:
      tags: [Server]
      operationId: openapiYaml
      summary: This document
      responses:
        "200": {description: In YAML., content: {application/yaml: {}}}
        default: {$ref: "#/components/responses/Problem"}
  /openapi.json:
    get:
      tags: [Server]
      operationId: openapiJson
      summary: This document in JSON
      responses:
        "200": {description: In JSON., content: {application/json: {schema: {type: object}}}}
        default: {$ref: "#/components/responses/Problem"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: Needed under /v1 if the server was started with a token.}
  parameters:
    id: {name: id, in: path, required: true, description: As it was given on creation., schema: {type: string}}
    key: {name: Idempotency-Key, in: header, description: "The same request with the same key creates nothing new, and gets what the first has created. Another request with it gets 422 key_reused.", schema: {type: string, minLength: 1, maxLength: 255}}
    limit: {name: limit, in: query, description: "Items in a page, up to 100,000. A page also ends once it is above 16 MiB.", schema: {type: integer, minimum: 1, default: 100}}
    cursor: {name: cursor, in: query, description: The next of the page before., schema: {type: string, pattern: "^[0-9]+$"}}
    format: {name: format, in: query, description: "How to write the automaton. symbols is OpenFst's table for att. python is a module that defines weight(word), and c is that function in C99. A machine has json, dot, svg, python and c. AT&T text has no room for several numbers, and neither it nor dot for labels beside a number.", schema: {enum: [json, matrices, dot, att, openfst, hfst, foma, symbols, svg, python, c], default: json}}
    hide: {name: hide, in: query, description: "What the format svg leaves out: a machine's sink, the self-loops, or a fitted machine's unseen transitions. Several have commas between them.", schema: {type: string, pattern: "^(sink|loops|unseen)(,(sink|loops|unseen))*$"}}
    round: {name: round, in: query, description: "An earlier round, in place of the latest.", schema: {type: integer, minimum: 1}}
    wait: {name: wait, in: query, description: Seconds to wait for a question., schema: {type: number, minimum: 0, default: 20}}
    max: {name: max, in: query, description: The most words in the question., schema: {type: integer, minimum: 1}}
    lease: {name: lease, in: query, description: Seconds for which the words go to no other caller., schema: {type: number, minimum: 0}}
  requestBodies:
    Words:
      required: true
      content:
        application/json:
          schema: {type: object, required: [words], additionalProperties: false, properties: {words: *words}}
          example: {words: [[], [a, a, a], aa]}
  responses:
    Problem:
      description: >-
        A refusal. 400 malformed; 401 no token; 403 foreign Origin or Host; 404 not found; 405 wrong method; 409 conflict;
        413 body too large; 422 wrong content, or past a limit; 500 a fault that will not pass; 503 try again after Retry-After.
      content:
        application/problem+json:
          schema:
            $ref: "#/components/schemas/Reason"
            required: [type, title, status]
            properties: {type: {type: string}, title: {type: string}, status: {type: integer}}
          example: {type: "about:blank", title: Unprocessable Entity, status: 422, code: unknown_symbol, detail: 'words[0][0]: "b" is not in the alphabet; expected one of "a"'}
    Registered:
      description: It is stored.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Registered"}
          example: {id: 0d9c1a6e2f7b4c58a3e41b9d7f602c85, model: weighted, semiring: integer, alphabet: [a], state_count: 2, warnings: []}
    Automaton:
      description: The automaton, in the format that was asked for.
      content:
        application/json: {schema: {$ref: "#/components/schemas/Automaton"}, example: *powers}
        text/vnd.graphviz: {}
        text/plain: {}
        image/svg+xml: {}
        text/x-python: {}
        text/x-c: {}
    Explanation:
      description: What was found. A part that does not apply is null.
      content:
        application/json:
          schema:
            type: object
            required: [text, short, python, regex, recurrence, closed_form, machine, states, checksum]
            properties:
              text: {type: string, description: "For a person. If nothing short was found, one line that says so."}
              short: {type: boolean, description: "Whether something was found, and text fits on a screen."}
              python: {type: [string, "null"], description: "The format python, if it is short."}
              regex: {type: [string, "null"], description: "For boolean and DFAs, in Python's syntax. It is matched against the whole word."}
              recurrence:
                type: [object, "null"]
                description: "Over one symbol, the shortest f(n) = c1·f(n−1) + c2·f(n−2) + …, with f(0), f(1), …."
                required: [coefficients, initial]
                properties: {coefficients: *outputs, initial: *outputs}
              checksum:
                type: [object, "null"]
                description: The parameters of a CRC, as its catalogue has them. After a fit it is the first FrameCheck, of any family.
                required: [family, name, width]
                properties:
                  family: &family {enum: [crc, digest, sum, fletcher, polynomial]}
                  field: {$ref: "#/components/schemas/Span"}
                  covers: {$ref: "#/components/schemas/Span"}
                  second: {$ref: "#/components/schemas/FrameCheck", description: "If a frame has two checks, the one that is sealed last."}
                  name: {type: [string, "null"], examples: [CRC-32/ISO-HDLC]}
                  width: {type: integer}
                  poly: &hex {type: string, pattern: "^0x[0-9a-f]+$"}
                  init: *hex
                  refin: {type: boolean}
                  refout: {type: boolean}
                  xorout: *hex
                  check: *hex
                  swapped: {type: boolean, description: The bytes of the result are in the other order. It is left out if they are not.}
                  replacements: {type: object, additionalProperties: {type: array, items: {type: integer}}, description: "For each byte that is dropped or escaped, the bytes that the CRC reads in its place."}
              counter:
                type: [object, "null"]
                description: For a long chain of states. After the word before, each repeat of factor is counted up to the limit, and any more act alike.
                required: [before, factor, limit]
                properties:
                  before: {$ref: "#/components/schemas/Word"}
                  factor: {$ref: "#/components/schemas/Word"}
                  limit: {type: integer}
              closed_form: {type: [string, "null"], description: If the recurrence has rational roots.}
              machine:
                type: [object, "null"]
                description: "The smallest Mealy machine whose outputs, joined to initial by combine, give the weight. It has the fields of a Machine."
                required: [combine, initial, alphabet, states, start, transitions]
              states:
                type: [array, "null"]
                description: Null above 150 states.
                items:
                  type: object
                  required: [name, reached_by, told_by]
                  properties:
                    name: {type: string}
                    reached_by: {type: [array, "null"], items: {type: string}, description: A shortest word that reaches it.}
                    told_by: {type: array, items: {$ref: "#/components/schemas/Word"}, description: Endings that tell it from the other states.}
    Weights:
      description: One weight for each word; or a Moore machine's or a DFA's output, or a Mealy machine's list of them.
      content:
        application/json:
          schema:
            type: object
            oneOf: [{required: [weights]}, {required: [outputs]}]
            properties:
              weights: {type: array, items: {$ref: "#/components/schemas/Weight"}}
              outputs: {type: array, items: {type: [string, array], items: {type: string}}}
          example: {weights: ["0", "7", "3"]}
    Session:
      description: The session.
      content: {application/json: {schema: {$ref: "#/components/schemas/Session"}}}
    Question:
      description: The open question.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Question"}
          example: {type: membership, words: [[], [a]]}
  schemas:
    Semiring:
      description: >-
        integer, natural, rational, mod:N, boolean, gaussian, poly:rational, poly:mod:P, real, min-plus or max-plus; or
        the tables of a finite semiring.
      oneOf:
        - {type: string, examples: [integer, "mod:2"]}
        - type: object
          required: [elements, zero, one, add, mul]
          additionalProperties: false
          properties:
            elements: {type: array, minItems: 2, maxItems: 256, items: {type: string}}
            zero: {type: string}
            one: {type: string}
            add: &square {type: array, items: {type: array, items: {type: string}}}
            mul: *square
    Weight:
      description: >-
        Always written as a string. A JSON number is read exactly, whatever its length. With width, an answer and a final
        weight are an array of these; with fields, they are one integer.
      type: [string, number, boolean, array]
      items: {type: [string, number, boolean]}
    Spelling:
      description: >-
        How the black box writes its answers, as auto has found: as the weights, as signed numbers, as true and false, in
        hexadecimal, or as Python prints bytes. The model's answers and the format python do the same.
      oneOf:
        - {enum: [plain, signed, truth]}
        - type: object
          required: [hex]
          properties:
            hex: {type: object, required: [digits, prefix, uppercase, little_endian], properties: {digits: {type: integer}, prefix: {type: boolean}, uppercase: {type: boolean}, little_endian: {type: boolean}}}
        - type: object
          required: [bytes]
          properties:
            bytes: {type: object, required: [length, little_endian], properties: {length: {type: integer}, little_endian: {type: boolean}}}
    Word:
      description: Always written as an array of symbols. A string is read too, where every symbol is one character.
      type: [array, string]
      items: {type: string, minLength: 1}
    Alphabet:
      description: The symbols. A request may give "bytes" for "0" to "255".
      oneOf: [{type: array, uniqueItems: true, items: {type: string, minLength: 1}}, {const: bytes}]
    Vector:
      description: Weights by the name of their state, or one for each state in order.
      type: [object, array]
      additionalProperties: {$ref: "#/components/schemas/Weight"}
      items: {$ref: "#/components/schemas/Weight"}
    Model: {enum: [weighted, mealy, moore, dfa], default: weighted}
    Output:
      description: Any string. A number or a boolean is read as its text. A DFA's is 0 or 1, read as a boolean weight.
      type: [string, number, boolean]
    Automaton:
      oneOf: [{$ref: "#/components/schemas/WeightedAutomaton"}, {$ref: "#/components/schemas/Machine"}]
    Machine:
      description: Each state has one transition for each symbol. States need not be reachable.
      type: object
      required: [model, alphabet, states, start]
      additionalProperties: false
      properties:
        model: {enum: [mealy, moore, dfa]}
        unfinished: &unfinished {type: boolean, description: Marks a hypothesis that is no result. Reading ignores it.}
        alphabet: {$ref: "#/components/schemas/Alphabet"}
        states: {type: array, uniqueItems: true, items: {type: string}}
        start: {type: string}
        spelling: {$ref: "#/components/schemas/Spelling"}
        combine: {enum: [sum, product, last], description: Of an explanation's machine. Reading ignores it.}
        initial: {type: string, description: Of an explanation's machine. Reading ignores it.}
        outputs: {type: object, additionalProperties: {$ref: "#/components/schemas/Output"}, description: "For moore and dfa, by the name of the state."}
        transitions:
          type: array
          items:
            type: object
            required: [from, symbol, to]
            additionalProperties: false
            properties:
              from: {type: string}
              symbol: {type: string}
              to: {type: string}
              output: {$ref: "#/components/schemas/Output", description: For mealy.}
              seen: {type: integer, minimum: 0, description: "In a fitted machine, how often its log took the transition. With 0 it is a guess."}
              shares:
                description: "For a Mealy transition that really has several replies: the share of each. The output is the commonest."
                type: object
                additionalProperties: {type: number, minimum: 0, maximum: 1}
      examples:
        - {model: mealy, alphabet: [HELLO], states: [q0], start: q0, transitions: [{from: q0, symbol: HELLO, to: q0, output: ACK}]}
    WeightedAutomaton:
      description: >-
        The weight of a word is initial · M[w1] ⋯ M[wm] · final. Give transitions or matrices. What is left out is zero,
        and parallel transitions add up.
      type: object
      required: [semiring, alphabet]
      additionalProperties: false
      properties:
        semiring: {$ref: "#/components/schemas/Semiring"}
        model: {const: weighted}
        unfinished: *unfinished
        tolerance: &tolerance {type: [number, "null"], minimum: 1.0e-14, maximum: 0.1, description: "For real, min-plus and max-plus: the relative difference below which weights are equal. If it is left out, costs are exact, and over real it is 1e-8 unless tests show that the answers are less exact."}
        width: &width {type: integer, minimum: 1, maximum: 1024, description: "Each word has this many numbers, with a final vector for each."}
        fields: &fields {type: array, minItems: 1, maxItems: 1024, items: {type: integer, minimum: 1, maximum: 64}, description: "The numbers travel as one integer, cut into fields of these many bits, the lowest first."}
        bits: &bits {type: integer, minimum: 1, maximum: 1024, description: Short for this many fields of one bit.}
        spelling: {$ref: "#/components/schemas/Spelling"}
        frame:
          description: For a checksum that was fitted to frames. The automaton is that of the first check.
          type: object
          required: [checks]
          properties: {checks: {type: array, minItems: 1, maxItems: 2, items: {$ref: "#/components/schemas/FrameCheck"}}}
        labels: {$ref: "#/components/schemas/Machine", description: "A Moore machine whose output a word gets in the place of its number, unless that output is <number>."}
        alphabet: {$ref: "#/components/schemas/Alphabet"}
        states: {type: array, uniqueItems: true, items: {type: string}, description: May be left out if initial is an array.}
        initial: {$ref: "#/components/schemas/Vector"}
        final: {$ref: "#/components/schemas/Vector"}
        transitions:
          type: array
          items:
            type: object
            required: [from, symbol, to, weight]
            additionalProperties: false
            properties: {from: {type: string}, symbol: {type: string}, to: {type: string}, weight: {$ref: "#/components/schemas/Weight"}}
        matrices:
          type: object
          description: A square matrix for each symbol.
          additionalProperties: {type: array, items: {type: array, items: {$ref: "#/components/schemas/Weight"}}}
    Registered:
      type: object
      required: [id, semiring, alphabet, state_count]
      properties:
        id: {type: string}
        model: {$ref: "#/components/schemas/Model", description: A list leaves it out for an automaton that 0.1.0 registered.}
        semiring: &semiring {oneOf: [{$ref: "#/components/schemas/Semiring"}, {type: "null"}], description: Null for a machine.}
        alphabet: {$ref: "#/components/schemas/Alphabet"}
        width: *width
        fields: *fields
        bits: *bits
        state_count: {type: integer}
        warnings:
          description: "The guesses that the file has forced: assumed_semiring, assumed_dialect, assumed_columns, ignored_label, missing_transitions, unused_output, unused_option or accepts_nothing. A list leaves it out for an automaton that 0.1.0 registered."
          type: array
          items: {$ref: "#/components/schemas/Reason"}
    Facts:
      type: array
      items:
        type: object
        required: [word]
        oneOf: [{required: [weight]}, {required: [output]}, {required: [outputs]}]
        additionalProperties: false
        properties:
          word: {$ref: "#/components/schemas/Word"}
          weight: {$ref: "#/components/schemas/Weight"}
          output: &output {$ref: "#/components/schemas/Output", description: "For moore and dfa, after the whole word. There weight is read as output."}
          outputs: &run {type: array, items: {$ref: "#/components/schemas/Output"}, description: "For mealy: one for each symbol, from a fresh start. They answer every prefix too."}
    Answers:
      description: Facts, where null says that the black box cannot answer the word. It is not asked again.
      type: array
      items:
        type: object
        required: [word]
        oneOf: [{required: [weight]}, {required: [output]}, {required: [outputs]}]
        additionalProperties: false
        properties:
          word: {$ref: "#/components/schemas/Word"}
          ticket: {type: string, description: "In an unreliable session, the one that came with the word."}
          weight: {oneOf: [{$ref: "#/components/schemas/Weight"}, {type: "null"}]}
          output: {oneOf: [*output, {type: "null"}]}
          outputs: {oneOf: [*run, {type: "null"}]}
    Noise:
      description: What asking again has shown. Null unless the session is unreliable.
      type: [object, "null"]
      required: [answers, error_rate, disputed, disputed_words]
      properties:
        answers: {type: integer}
        error_rate: {type: number, description: The share of the answers that were outvoted.}
        disputed: {type: integer, description: How many words had answers that differ.}
        disputed_words: {type: array, items: {$ref: "#/components/schemas/Word"}, description: Up to 20 of them.}
    Accuracy:
      description: The relative errors of a result over real, on the words that it was not made from. Otherwise null.
      type: [object, "null"]
      required: [words, error, largest_error, precision]
      properties:
        words: {type: integer}
        error: {type: number, description: 95% of the errors are within it.}
        largest_error: {type: number}
        precision: {type: [number, "null"], description: "The answers' own relative noise, if it was estimated."}
    Limits:
      description: A session stops rather than pass one of these.
      type: object
      additionalProperties: false
      properties:
        max_states: {type: integer, minimum: 1, description: "1024 by default; 128 where learning need not end; 100000 for a machine."}
        max_queries: {type: integer, minimum: 1, default: 5000000, description: Repeats count too.}
        max_seconds: {type: number, exclusiveMinimum: 0, default: 600, description: Counts computing only.}
        keep_growing:
          type: boolean
          default: false
          description: >-
            Go on where the states seem to grow without end, up to max_states. A session shows it only if it is true.
            A max_states above 1024, or above 100000 for a machine, has the same effect.
    Equivalence:
      description: Who checks a hypothesis. Beside effort or seconds, the mode may be left out, and is testing.
      type: object
      anyOf: [{required: [mode]}, {required: [effort]}, {required: [seconds]}]
      additionalProperties: false
      properties:
        mode: {enum: [teacher, testing, exhaustive]}
        effort: {enum: [quick, normal, thorough], default: normal, description: "For testing. The price: at least 64, 1300 or 54000 words for one hypothesis. quick looks for no limits, keys or rare factors. It takes the place of an earlier number of tests. A session shows it unless it is normal."}
        seconds: {type: number, minimum: 0, maximum: 31536000, description: "For testing. After its usual tests, a hypothesis gets more until it has stood for this long. 0 takes that back."}
        tests: {type: [integer, "null"], minimum: 1, description: "For testing. Words drawn for one hypothesis. By default the effort decides, with more for a larger one."}
        max_length: {type: [integer, "null"], minimum: 0, description: "For testing. By default about 128, and 4200 for the few words that look for limits."}
        seed: {type: integer, minimum: 0, description: For testing.}
        max_states: {type: integer, minimum: 1, maximum: 10000, description: For exhaustive. The most states that the target may have.}
    Examples:
      description: Words on which the black box does something that matters. They are asked first, and tests grow from them.
      type: array
      items: {$ref: "#/components/schemas/Word"}
    Evidence:
      description: The words that the latest hypothesis has been seen to be right on. Null for a session that 0.1.0 stored, until it goes on.
      type: [object, "null"]
      required: [words, symbols, longest, complete_to_length, since_last_surprise]
      properties:
        words: {type: integer}
        symbols: {type: integer, description: Their total length.}
        longest: {type: integer}
        complete_to_length: {type: [integer, "null"], description: Every word up to this length is among them. Null if not even the empty word is.}
        since_last_surprise: {type: integer, description: The tests passed since the hypothesis last changed.}
        outliers: {type: integer, description: "The other words, which it contradicts. It is left out if there are none."}
        effort: {enum: [quick, normal, thorough, null], description: The effort of its tests. Null in the other modes.}
    Warnings:
      description: "all_zero: every answer was zero, or the same. lone_words: some states rest on single answers, which it names. varying_outputs: some transitions have several replies, which it names. quick: what the effort quick did not look for. unfinished: the hypothesis is no result. The detail says what to do."
      type: array
      items: {$ref: "#/components/schemas/Reason"}
    NewSession:
      type: object
      additionalProperties: false
      anyOf: [{required: [automaton]}, {required: [semiring, alphabet]}, {required: [model, alphabet]}, {required: [sample]}]
      properties:
        automaton: {type: string, description: The id of the teacher.}
        reference: {type: string, description: "The id of an automaton that is thought to be close. It steers the questions, and nothing in it is taken as fact."}
        sample: {type: string, description: "The id of a sample, as a head start. Its answers are observations, up to 100 of its words are examples, and the model that fits it is the reference. It also gives the default alphabet and model."}
        fit: {const: false}
        model: {$ref: "#/components/schemas/Model", description: "A machine takes no semiring, and only the algorithm fast."}
        semiring: {$ref: "#/components/schemas/Semiring", description: "With auto, the server finds the semiring, or a machine, from the answers. Each is then a weight, also a label. It takes no reference, no tolerance, and only the algorithm fast."}
        tolerance: *tolerance
        width: *width
        fields: *fields
        bits: *bits
        alphabet: {$ref: "#/components/schemas/Alphabet"}
        algorithm: {enum: [fast, paper], default: fast}
        equivalence: {$ref: "#/components/schemas/Equivalence"}
        examples: {$ref: "#/components/schemas/Examples"}
        limits: {$ref: "#/components/schemas/Limits"}
        observations: {$ref: "#/components/schemas/Answers"}
        unreliable: {type: boolean, default: false, description: "Some answers may be wrong, so a word may be asked again, each time with a ticket. A Mealy transition that really has several replies gets shares; if its next state varies too, the session stops as nondeterministic."}
        outliers: {type: boolean, default: false, description: "For moore and dfa: a few words are wrong every time. The result is the small machine that is right on nearly every word, with the guarantee fitted. It implies the mode testing."}
        mask:
          description: "For mealy, moore and auto: regular expressions. What one matches in an output is replaced by * before it is stored."
          type: array
          maxItems: 32
          items: {type: string, minLength: 1, maxLength: 1000}
        name: {type: string, maxLength: 10000}
    NewFit:
      type: object
      required: [sample, fit]
      additionalProperties: false
      properties:
        sample: {type: string, description: The id of a sample.}
        fit: {const: true}
        model: *fitModel
        semiring: {$ref: "#/components/schemas/Semiring", description: "For weighted. The default is auto."}
        tolerance: *tolerance
        states: {type: integer, minimum: 1, maximum: 1000000, description: "The most states. A distribution is then one automaton, and no mixture."}
        unreliable: {type: boolean, default: false, description: Wrong answers in a log or a table are outvoted.}
        seed: {type: integer, minimum: 0, default: 0, description: "One seed gives one result, unless max_seconds ends the search."}
        limits: {$ref: "#/components/schemas/Limits", description: "At max_seconds the best model so far is the result, with the warning cut_short. max_states stands for states."}
        name: {type: string, maxLength: 10000}
    Sample:
      type: object
      required: [id, words, symbols, alphabet, notation, warnings]
      properties:
        id: {type: string}
        words: {type: integer, description: The number of words or frames.}
        symbols: {type: integer, description: The number of symbols or bytes in all of them.}
        alphabet: {$ref: "#/components/schemas/Alphabet"}
        notation: {enum: [hex, decimal, bits, null], description: Of frames.}
        model: *fitModel
        reading: {type: string, description: "How the file was read, in a sentence."}
        warnings: {$ref: "#/components/schemas/Warnings"}
    SampleWords:
      type: array
      items:
        type: object
        required: [word]
        properties:
          line: {type: integer, description: Where it begins in its file.}
          word: {$ref: "#/components/schemas/Word"}
          weight: {type: [string, array]}
          output: {type: string}
          outputs: {type: array, items: {type: string}}
    Score:
      type: object
      required: [words, perplexity, impossible, predicted, odd, shown, reading, warnings]
      properties:
        words: {type: integer}
        perplexity: {type: [number, "null"], description: "Of a distribution: for each symbol, with the end of a word as one. It leaves out the impossible words."}
        impossible: {type: [integer, "null"], description: "Of a distribution: the words with the probability zero."}
        predicted: {type: [integer, "null"], description: "Of any other model: the words that get the file's answer."}
        odd:
          description: The least likely words for their length, or the first that depart from the model.
          type: array
          items:
            type: object
            required: [line, word, step, log_probability, expected, observed, is_guess]
            properties:
              line: {type: integer}
              word: {$ref: "#/components/schemas/Word"}
              step: {type: [integer, "null"], description: "The least likely, or the first that departs, from 1. Null for the word's end."}
              log_probability: {type: [number, "null"], description: The natural logarithm.}
              expected: {type: [string, "null"], description: Null for a symbol that the model lacks.}
              observed: {type: [string, "null"]}
              is_guess: {type: boolean, description: Whether the model only guessed a transition on the way.}
        shown: {type: string, description: All of this as text.}
        reading: {type: string}
        warnings: {$ref: "#/components/schemas/Warnings"}
    HeldOut:
      description: How a model that was fitted to words does on those that were held out.
      type: object
      required: [words, predicted, perplexity, ngram_order, ngram_perplexity]
      properties:
        words: {type: integer}
        predicted: {type: [integer, "null"], description: Of a machine or a table.}
        perplexity: {type: [number, "null"], description: Of a distribution.}
        ngram_order: {type: [integer, "null"]}
        ngram_perplexity: {type: [number, "null"], description: That of the best n-gram.}
    SampleContents:
      type: object
      required: [words]
      properties:
        items: {$ref: "#/components/schemas/SampleWords"}
        words: {type: integer, description: How many there are in all.}
        frames:
          type: array
          items:
            type: object
            required: [line, hex, bits]
            properties: {line: {type: integer}, hex: {type: string, description: The last byte is filled up with zeros.}, bits: {type: integer}}
    Span:
      description: Bits of a frame. A negative place counts from the end, and so does an end of 0.
      type: object
      required: [start, end]
      properties: {start: {type: integer}, end: {type: integer}, little_endian: {type: boolean, description: Of a field.}, skipped: {type: boolean, description: Of a field that is left out of the covered bytes.}}
    FrameCheck:
      description: With the parameters of its family, which docs/frames.md lists.
      type: object
      required: [family, width, field, covers]
      properties:
        family: *family
        width: {type: integer}
        field: {$ref: "#/components/schemas/Span"}
        covers: {$ref: "#/components/schemas/Span", description: "If the field is in it and not skipped, that counts as zeros."}
        offsets: {type: array, items: *hex, description: The constant of each device after the first.}
    Fit:
      description: Null unless the session fits a sample.
      type: [object, "null"]
      required: [sample, model, seed, layouts_tried, layouts, result]
      properties:
        sample: {type: string, description: The id that its sample had.}
        model: {type: string}
        seed: {type: integer}
        states: {type: [integer, "null"]}
        layouts_tried: {type: integer, description: For a checksum's check at hand. It looks for a second after the first.}
        layouts: {type: integer}
        result:
          description: Of a checksum.
          type: [object, "null"]
          required: [found, frames, distinct, checks, corrupt, devices, open, shown]
          properties:
            found: {type: string, description: "The checks, their parameters and their places, as text."}
            frames: {type: integer}
            distinct: {type: integer}
            checks:
              type: array
              items: {type: object, required: [independent_frames, agreeing_bits, fitted_bits], additionalProperties: {type: integer}}
            corrupt: &lines {type: array, items: {type: integer}, description: "Lines, up to 1,000."}
            devices: {type: array, items: *lines, description: "The lines of each, if there are several."}
            open: {type: array, items: {type: string}, description: "What the frames leave open, and what would settle it."}
            shown: {type: string, description: The evidence as text.}
    Chosen:
      description: What auto is learning or has learned, or what a fit has found. It may change until the session is done.
      type: [object, "null"]
      required: [name, why, spelling]
      properties:
        name: {type: string, description: "A semiring, moore or dfa."}
        why: {type: string}
        spelling: {$ref: "#/components/schemas/Spelling"}
    Status: {description: The server computes; a question is open; there is a result; or there is a reason., enum: [running, waiting, done, stopped]}
    Reason:
      type: object
      required: [code, detail]
      properties:
        code: {type: string, description: "Stable, and meant for programs."}
        detail: {type: string, description: "The place, the value and what would be right."}
    Session:
      type: object
      required: [id, status, model, semiring, alphabet, algorithm, equivalence, examples, limits, guarantee, reason, stats, evidence, warnings, revision]
      properties:
        id: {type: string}
        name: {type: [string, "null"]}
        status: {$ref: "#/components/schemas/Status"}
        automaton: {type: [string, "null"], description: Null if the client is teacher.}
        reference: {type: [string, "null"], description: The id that its reference had.}
        sample: {type: [string, "null"], description: The id that its head start had.}
        held_out: {$ref: "#/components/schemas/HeldOut"}
        model: {$ref: "#/components/schemas/Model"}
        semiring: *semiring
        tolerance: *tolerance
        width: *width
        fields: *fields
        bits: *bits
        alphabet: {$ref: "#/components/schemas/Alphabet"}
        algorithm: {enum: [fast, paper]}
        equivalence: {$ref: "#/components/schemas/Equivalence"}
        examples: {$ref: "#/components/schemas/Examples"}
        unreliable: {type: boolean}
        outliers: {type: boolean}
        mask: {type: array, items: {type: string}}
        fit: {$ref: "#/components/schemas/Fit"}
        auto: {type: boolean, description: "If so, model and semiring are those of chosen, and semiring is auto while there is none."}
        chosen: {$ref: "#/components/schemas/Chosen"}
        phase: {enum: [choosing, learning, asking, testing, null], description: "Null once it is done or stopped. asking is for a teacher's verdict."}
        tests_left: {type: [integer, "null"], description: "While it tests: about how many words come after the open question, if the hypothesis passes."}
        limits: {$ref: "#/components/schemas/Limits"}
        guarantee: {enum: [exact, teacher, bounded, tested, fitted, null], description: "What backs the result, once it is done."}
        reason: {oneOf: [{$ref: "#/components/schemas/Reason"}, {type: "null"}], description: Why it stopped.}
        stats:
          type: object
          description: Words count once each, when they are first asked.
          required: [states, membership_queries, test_queries, equivalence_queries, symbols]
          properties:
            symbols: {type: [integer, "null"], description: The total length of the words asked. Null where evidence is.}
            repeats: {type: integer, description: The askings of words beyond their first.}
            unanswerable: {type: integer, description: The words that the black box cannot answer.}
          additionalProperties: {type: integer}
        evidence: {$ref: "#/components/schemas/Evidence"}
        shown: {type: [string, "null"], description: "The evidence in a sentence or two, once it is done."}
        warnings: {$ref: "#/components/schemas/Warnings"}
        noise: {$ref: "#/components/schemas/Noise"}
        accuracy: {$ref: "#/components/schemas/Accuracy"}
        seconds: {type: number, description: Of computing.}
        revision: {type: integer, description: Grows whenever one of these fields changes.}
        created: {type: integer, description: Seconds since 1970.}
        updated: {type: integer, description: Seconds since 1970.}
    Question:
      description: working means that the client should ask again.
      type: object
      required: [type]
      properties:
        type: {enum: [membership, equivalence, working, done, stopped]}
        words: *words
        tickets: {type: array, items: {type: string}, description: "In an unreliable session, one for each word."}
        round: {type: integer, description: With equivalence and done.}
        hypothesis: {oneOf: [{$ref: "#/components/schemas/Automaton"}, {type: string}], description: A string if the format is not JSON.}
        notice: {type: string, description: Says that the last counterexample was none.}
        guarantee: {enum: [exact, teacher, bounded, tested, fitted]}
        chosen: {$ref: "#/components/schemas/Chosen"}
        reason: {$ref: "#/components/schemas/Reason"}
        evidence: {$ref: "#/components/schemas/Evidence", description: With done and stopped.}
        shown: {type: [string, "null"], description: The evidence of done in a sentence or two.}
        warnings: {$ref: "#/components/schemas/Warnings"}
        noise: {$ref: "#/components/schemas/Noise"}
        accuracy: {$ref: "#/components/schemas/Accuracy"}
    Answer:
      oneOf:
        - type: object
          required: [type, answers]
          additionalProperties: false
          properties: {type: {const: membership}, answers: {$ref: "#/components/schemas/Answers"}}
        - type: object
          required: [type, round, equivalent]
          additionalProperties: false
          properties:
            type: {const: equivalence}
            round: {type: integer, minimum: 0}
            equivalent: {type: boolean}
            counterexample: {$ref: "#/components/schemas/Word"}
            weight: {$ref: "#/components/schemas/Weight"}
            output: *output
            outputs: *run
    Event:
      description: One step, with the round, the states and the words asked by then.
      type: object
      required: [index, type, time, round, states, queries]
      properties:
        index: {type: integer}
        type: {enum: [membership, prefix, suffix, hypothesis, counterexample, correction, limits, settings, done, stopped]}
        time: {type: integer, description: Seconds since 1970.}
        round: {type: integer}
        states: {type: integer}
        queries: {type: integer}
        count: {type: integer, description: The words in a membership question.}
        held_out: {$ref: "#/components/schemas/HeldOut"}
        word: {$ref: "#/components/schemas/Word"}
        weight: {$ref: "#/components/schemas/Weight"}
        hypothesis_weight: {$ref: "#/components/schemas/Weight"}
        old_weight: {$ref: "#/components/schemas/Weight", description: What a correction replaced.}
        output: {type: string}
        hypothesis_output: {type: string}
        old_output: {type: string}
        outputs: *outputs
        hypothesis_outputs: *outputs
        old_outputs: *outputs
        limits: {$ref: "#/components/schemas/Limits"}
        equivalence: {$ref: "#/components/schemas/Equivalence"}
        examples: {type: integer, description: How many there are after a change of settings.}
        unreliable: {type: boolean}
        outliers: {type: boolean}
        alphabet: {$ref: "#/components/schemas/Alphabet"}
        guarantee: {type: string}
        reason: {$ref: "#/components/schemas/Reason"}
    Page:
      type: object
      required: [items, next]
      properties:
        items: {type: array}
        next: {type: [string, "null"], description: The cursor of the next page.}
