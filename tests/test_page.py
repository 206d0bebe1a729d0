"""The web page, in headless Chromium, against the real binary."""

import binascii
import os
import re
import shutil
import zlib
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from wfalearn import Client, Stopped, learn

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        # Chromium has no sandbox for root.
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), chromium_sandbox=os.geteuid() != 0)


@pytest.fixture
def page(browser, server):
    """Fails on any console error but those that `page.expected` matches, and on any request to another host."""
    context = browser.new_context(base_url=server.url, permissions=["clipboard-read", "clipboard-write"])
    page, errors = context.new_page(), []
    page.expected = "^$"
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: server.address in request.url or errors.append(request.url))
    page.on("dialog", lambda dialog: dialog.accept())
    yield page
    context.close()
    assert [error for error in errors if not re.search(page.expected, error)] == []


def cells(page):
    return page.get_by_label("Observation table").locator("tbody td")


def test_one_click_shows_the_papers_example_round_by_round(page):
    assert "default-src 'none'" in page.goto("/").headers["content-security-policy"]
    page.get_by_role("button", name="the paper's example").click()
    expect(page.get_by_role("status").first).to_contain_text("Exact")
    expect(cells(page)).to_have_text(["0", "1", "3", "7", "1", "3", "7", "15", "3", "7", "15", "31"])
    expect(page.locator(".viewport")).to_contain_text("a | -2")
    page.get_by_role("slider").press("ArrowLeft")
    expect(cells(page)).to_have_text(["0", "1", "3"])
    expect(page.get_by_label("Hypothesis", exact=True)).to_contain_text("aaa weighs 7, where the hypothesis gave 9")
    page.get_by_role("slider").press("ArrowRight")
    expect(page.locator(".viewport")).to_contain_text("a | -2")
    page.get_by_label("Try a word").fill("a" * 200)
    page.keyboard.press("Enter")
    page.locator("output").get_by_title("Copy all 61").click()
    assert page.evaluate("navigator.clipboard.readText()") == str(2**200 - 1)
    with page.expect_download() as download:
        page.get_by_role("button", name="DOT").click()
    assert download.value.path().read_text().startswith("digraph")


def test_every_other_example_ends_and_a_limit_can_be_raised(page):
    for name, ending in [
        ("Binary", "Exact"),
        ("checksum", "Exact"),
        ("NFA", "Exact"),
        ("probabilistic", "Tested"),
        ("never ends", "diverge"),
    ]:
        page.goto("/#/")
        page.get_by_label("Watch an example").get_by_role("button", name=name).click()
        expect(page.get_by_role("status").first).to_contain_text(ending)
    page.get_by_label("Most states").fill("130")
    page.keyboard.press("Enter")
    expect(page.get_by_role("status").first).to_contain_text("max_states = 130")
    page.goto("/#/")
    page.get_by_role("button", name="Delete An NFA").click()
    expect(page.get_by_label("Sessions", exact=True).locator("tbody tr")).to_have_count(4)


def answer_by_keyboard(page, function):
    """Types into whichever field has the focus, until the question is no longer one of membership."""
    while True:
        expect(page.locator("input:focus")).to_be_visible()
        form = page.locator("form:has(input:focus)").element_handle()
        if not (words := page.locator(".answers label").all_inner_texts()):
            return
        for word in words:
            page.keyboard.type(f"{function(word.strip().replace('ε', ''))}\n")
        form.wait_for_element_state("hidden")


def test_a_session_is_taught_by_hand_with_a_slip_and_a_correction(page):
    def function(word):
        return word.count("a") + (word == "bbbb")

    page.goto("/")
    page.get_by_role("button", name="Start teaching").click()
    answer_by_keyboard(page, function)
    page.keyboard.type("bbbb\n")
    expect(page.locator(".answers")).to_be_visible()
    answer_by_keyboard(page, function)
    page.get_by_text("Correct an earlier answer").click()
    page.get_by_label("Word to correct").fill("bbbb")
    page.get_by_label("Its right weight").fill("0")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Progress")).to_contain_text("Correction: bbbb weighs 0, not 1")
    answer_by_keyboard(page, lambda word: word.count("a"))
    page.get_by_role("button", name="It is right").click()
    expect(page.get_by_role("status").first).to_contain_text("Accepted")
    expect(page.locator(".viewport ellipse")).to_have_count(3)


def test_another_teachers_progress_shows_live_and_html_names_stay_text(page, server):
    name, symbol = "<img src=x onerror=alert(1)>", "</text><script>1</script>"
    settings = {
        "name": name,
        "semiring": "Z",
        "alphabet": [symbol, "b"],
        "equivalence": {"mode": "testing", "tests": 50},
    }
    session = Client(server.url).request("POST", "/v1/sessions", settings)["id"]
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto("/")
    page.get_by_role("link", name=name).click()
    expect(page.get_by_role("status").first).to_contain_text("waits")
    learn(lambda word: word.count(symbol), resume=session, server=server.url)
    expect(page.get_by_role("status").first).to_contain_text("Tested")
    expect(page.get_by_role("heading", level=1)).to_have_text(name)
    expect(page.locator(".viewport")).to_contain_text(symbol)
    expect(page.locator("main img, main script")).to_have_count(0)
    assert not any("/question" in url for url in requests)


def test_a_pasted_automaton_shows_its_error_in_place(page):
    page.expected = "422"
    page.goto("/")
    page.get_by_label("Automaton", exact=True).fill("0 1 a 2\n1 1 a oops\n1")
    page.get_by_role("button", name="Learn it").click()
    expect(page.get_by_label("Learn your own").get_by_role("alert")).to_contain_text('line 2: "oops"')
    page.get_by_label("Or choose a file").set_input_files(
        {"name": "cost.att", "mimeType": "text/plain", "buffer": "0 0 a 2\r\n0".encode("utf-16")}
    )
    expect(page.get_by_label("Automaton", exact=True)).to_have_value("0 0 a 2\n0")
    page.get_by_role("button", name="Learn it").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("cost.att")


def test_it_says_when_the_server_is_gone_and_asks_for_the_token(page, server):
    page.expected = "401|ERR_CONNECTION"
    page.goto("/")
    expect(page.get_by_text("None yet")).to_be_visible()
    server.kill()
    expect(page.get_by_text("connection to the server is lost")).to_be_visible()
    server.start("--token", "sesame")
    Client(server.url, "sesame").request("POST", "/v1/sessions", {"name": "secret", "semiring": "Z", "alphabet": ["a"]})
    page.get_by_label("Token", exact=True).fill("wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_text("That token was refused")).to_be_visible()
    page.get_by_label("Token", exact=True).fill("sesame")
    page.keyboard.press("Enter")
    expect(page.get_by_role("link", name="secret")).to_be_visible()
    expect(page.get_by_text("connection to the server is lost")).to_be_hidden()


def test_the_pages_fit_a_phone_and_the_reference_has_every_route(page, server):
    page.set_viewport_size({"width": 360, "height": 700})
    session = learn(
        lambda word: 7 ** (30 * len(word)) + word.count("a"), "ab", "Z", server=server.url, equivalence={"tests": 50}
    ).session
    for address, landmark in [("/", "tbody a"), (f"/#/session/{session}", ".viewport"), ("/#/api", ".method")]:
        page.goto(address)
        expect(page.locator(landmark).first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    paths = Client(server.url).request("GET", "/openapi.json")["paths"]
    expect(page.locator(".method")).to_have_count(sum(len(item.keys() - {"parameters"}) for item in paths.values()))


@pytest.mark.filterwarnings("ignore::wfalearn.ResultWarning")
def test_a_result_shows_its_evidence_and_goes_on_from_the_page(page, server):
    def password(word):
        return word == "abbacab"

    empty = learn(password, "ab", "boolean", server=server.url, equivalence={"tests": 50})
    page.goto(f"/#/session/{empty.session}")
    evidence = page.get_by_label("Evidence")
    expect(evidence).to_contain_text(str(empty.evidence))
    expect(evidence).to_contain_text("Give an example")
    page.expected = "422"
    page.get_by_label("New examples").fill("abbacab\n")
    page.get_by_role("button", name="Go on", exact=True).click()
    expect(page.get_by_role("alert").filter(has_text='"c" is not in the alphabet')).to_be_visible()
    page.get_by_label("New symbols").fill("c")
    page.get_by_label("Tests for each").fill("300")
    page.get_by_role("button", name="Go on", exact=True).click()
    expect(page.locator(".status").first).to_have_text("waiting")
    model = learn(password, resume=empty.session, server=server.url)
    expect(evidence).to_have_text(str(model.evidence))
    page.get_by_label("Try a word").fill("abbacab")
    page.keyboard.press("Enter")
    expect(page.locator("output")).to_have_text("abbacab weighs 1")


def test_a_stopped_session_shows_its_best_hypothesis_as_unfinished(page, server):
    with pytest.raises(Stopped) as stop:
        learn(lambda word: word.count("ab"), "ab", "Z", server=server.url, limits={"max_queries": 60})
    page.goto(f"/#/session/{stop.value.session}")
    expect(page.get_by_label("Evidence")).to_contain_text("It agrees with 60 words")
    expect(page.get_by_label("Evidence")).to_contain_text("unfinished")
    expect(page.get_by_label("Hypothesis", exact=True)).to_contain_text("3 states")


def test_a_machine_is_drawn_without_its_sink_and_stepped_through(page):
    page.goto("/")
    page.get_by_role("button", name="A protocol").click()
    expect(page.get_by_role("status").first).to_contain_text("Exact")
    expect(page.get_by_label("Hypothesis", exact=True)).to_contain_text("5 states, 25 transitions")
    expect(page.locator(".viewport ellipse")).to_have_count(5)
    page.get_by_label("Hide the sink").check()
    expect(page.locator(".viewport ellipse")).to_have_count(4)

    walk = page.get_by_role("group", name="Step through a word")
    for symbol in ("USER", "PASS", "GET"):
        walk.get_by_role("button", name=symbol).click()
    expect(walk.locator("tbody td:nth-child(3)")).to_have_text(["ok", "welcome", "file"])
    marked = page.locator(".viewport ellipse.current").get_attribute("data-state")
    expect(walk.get_by_role("status")).to_have_text(f"In state q{marked}")
    walk.get_by_role("button", name="Start again").click()
    expect(page.locator(".viewport ellipse.current")).to_have_attribute("data-state", "0")
    walk.get_by_label("Or type a word").fill("USER KICK")
    walk.get_by_role("button", name="Run").click()
    expect(walk.get_by_role("alert")).to_contain_text('"KICK" is not in the alphabet')
    page.get_by_role("button", name="Transitions").click()
    expect(page.get_by_label("Hypothesis", exact=True).locator(".grid tbody td")).to_have_count(25)
    expect(page.get_by_label("Basis of the tree")).to_contain_text("welcome")


def test_a_person_teaches_a_mealy_machine_and_types_no_step_twice(page):
    def reply(word):
        return "<b>on</b>" if word.count("a") % 2 else "off"

    page.goto("/")
    setup = page.get_by_label("Be the teacher")
    setup.get_by_label("Model").select_option("mealy")
    expect(setup.get_by_label("Weights")).to_be_hidden()
    setup.get_by_role("button", name="Start teaching").click()
    teacher = page.get_by_label("Be the teacher")
    right = teacher.get_by_role("button", name="It is right")
    typed = []

    def answer_until_asked():
        while True:
            expect(right.or_(teacher.locator(".runs"))).to_be_visible()
            if right.is_visible():
                return
            runs = teacher.locator(".runs").element_handle()
            for run in teacher.locator(".runs .row").all():
                word = run.locator("label").all_inner_texts()
                for step, box in enumerate(run.locator("input").all(), 1):
                    if box.is_enabled():
                        typed.append(tuple(word[:step]))
                        box.fill(reply(word[:step]))
                    expect(box).to_have_value(reply(word[:step]))
            teacher.get_by_role("button", name="Send answers").click()
            runs.wait_for_element_state("hidden")

    answer_until_asked()
    teacher.get_by_label("Counterexample").fill("aa")
    teacher.get_by_role("button", name="It is wrong there").click()
    expect(teacher.locator(".runs")).to_be_visible()
    answer_until_asked()
    right.click()
    expect(page.get_by_role("status").first).to_contain_text("Accepted")
    expect(page.locator(".viewport")).to_contain_text("a / <b>on</b>")
    expect(page.locator(".viewport ellipse")).to_have_count(2)
    assert len(typed) == len(set(typed))


def test_disputed_words_are_shown_as_text(page, server):
    seen = set()

    def errs_once(word):
        is_wrong = word == ("<b>", "<b>") and word not in seen
        seen.add(word)
        if len(word) > 40:
            raise TimeoutError
        return len(word) + is_wrong

    model = learn(errs_once, ["<b>", "c"], "integer", unreliable=True, unanswerable=TimeoutError, server=server.url)
    page.goto(f"/#/session/{model.session}")
    disputes = page.get_by_label("Wrong and missing answers")
    expect(disputes).to_contain_text("1 word had answers that differ")
    expect(disputes.locator("tbody td")).to_contain_text(["<b> <b>", "2", " times), 3"])
    expect(disputes).to_contain_text("The black box cannot answer")


def test_a_person_answers_each_ticket_and_may_have_no_answer(page):
    page.goto("/")
    start = page.get_by_role("region", name="Be the teacher")
    start.get_by_label("Some answers may be wrong").check()
    start.get_by_role("button", name="Start teaching").click()
    boxes = page.get_by_label("ε", exact=True)
    expect(boxes).to_have_count(3)
    boxes.first.fill("1")
    page.get_by_role("button", name="Send answers").click()
    expect(boxes).to_have_count(2)
    for box in boxes.all():
        box.fill("1")
    page.get_by_role("button", name="Send answers").click()
    expect(boxes).to_have_count(0)
    page.get_by_label("What I leave empty").check()
    page.get_by_role("button", name="Send answers").click()
    expect(page.get_by_role("status").first).to_contain_text("needs the answer to")


def test_a_finished_session_opens_with_its_code_and_a_large_drawing_fits(page, server):
    crc = learn(lambda word: zlib.crc32(word.encode()) & 1, "01", server=server.url)
    page.goto(crc.url)
    expect(page.get_by_role("status").first).to_contain_text("It chose mod:2, because")
    expect(page.get_by_role("button", name="Answer its questions")).to_have_count(0)
    page.get_by_role("button", name="Drawing").click()
    viewport = page.get_by_label("Hypothesis", exact=True).locator(".viewport")
    overflow = "box => Math.max(box.scrollWidth - box.clientWidth, box.scrollHeight - box.clientHeight)"
    assert viewport.evaluate(overflow) <= 0
    viewport.dblclick()
    assert viewport.evaluate(overflow) > 0

    page.goto(learn(lambda word: 7 * word.count("< "), "< ", server=server.url).url)
    explanation = page.get_by_label("What it does")
    expect(explanation).to_contain_text("def weight(word):")
    explanation.get_by_text("The machine inside").click()
    expect(explanation.locator(".viewport")).to_contain_text("␣")
    expect(page.get_by_label("Observation table")).to_contain_text("␣")

    page.goto(learn(lambda word: (1 / 3) ** len(word), "a", server=server.url).url)
    expect(cells(page).filter(has_text=re.compile(r"^0\.333333$")).first).to_be_visible()
    page.goto("/")
    expect(page.get_by_label("Sessions").get_by_role("row").nth(1)).to_contain_text(re.compile(r"tested.*\d{4}"))


def test_the_lines_that_a_waiting_session_shows_teach_it(page, server):
    session = Client(server.url).request("POST", "/v1/sessions", {"semiring": "auto", "alphabet": ["a", "b"]})["id"]
    page.goto(f"/#/session/{session}")
    connect = page.get_by_label("Connect your code")
    connect.get_by_role("button", name="Copy").click()
    scope = {"your_function": lambda word: "long" if len(word) > 1 else "short"}
    exec(page.evaluate("navigator.clipboard.readText()"), scope)  # noqa: S102
    assert scope["model"]("ab") == "long"
    expect(page.get_by_role("status").first).to_contain_text("It chose moore")
    expect(connect).to_be_hidden()
    expect(page.locator(".viewport")).to_contain_text("long")


def test_a_second_try_after_a_lost_reply_creates_one_session_with_its_mask(page, server):
    page.expected = "ERR_FAILED"
    page.goto("/")
    teacher = page.get_by_label("Be the teacher")
    teacher.get_by_label("Model").select_option("mealy")
    teacher.get_by_label("A regular expression").fill("<b>[0-9]+")
    page.route("**/v1/sessions", lambda route: (route.fetch(), route.abort()), times=1)
    teacher.get_by_role("button", name="Start teaching").click()
    expect(teacher).to_contain_text("cannot be reached")
    teacher.get_by_role("button", name="Start teaching").click()
    expect(page.locator("main")).to_contain_text("masking <b>[0-9]+")
    assert len(Client(server.url).request("GET", "/v1/sessions")["items"]) == 1


def test_a_fitted_machine_shows_its_outliers(page, server):
    machine = learn(lambda word: ("ab" in word) != (word == "bbb"), "ab", model="dfa", outliers=True, server=server.url)
    page.goto(machine.url)
    expect(page.get_by_role("status").first).to_contain_text("Fitted")
    expect(page.get_by_label("Wrong and missing answers").locator("tbody td")).to_have_text(["bbb", "1", "0"])


def test_a_checksum_is_shown_as_its_parameters_and_its_code(page, server):
    crc = learn(lambda data: binascii.crc_hqx(data, 0), bytes(range(256)), server=server.url)
    page.goto(f"/#/session/{crc.session}")
    hypothesis = page.get_by_label("Hypothesis", exact=True)
    expect(hypothesis.locator("pre")).to_contain_text("CRC-16/XMODEM")
    expect(hypothesis.locator("pre")).to_contain_text("crc ^= byte << 8")
    page.get_by_label("Try a word").fill("49 50 51 52 53 54 55 56 57")
    page.keyboard.press("Enter")
    expect(page.locator("output")).to_contain_text(str(0x31C3))
    with page.expect_download() as download:
        page.get_by_role("button", name="C", exact=True).click()
    assert "uint16_t weight(" in download.value.path().read_text()


def test_pasted_frames_show_their_field_and_seal_a_new_one(page):
    page.goto("/")
    form = page.get_by_label("Find the checksum in captured frames")
    form.get_by_label("Frames").fill("<b>title</b>\n" + (Path(__file__).parents[1] / "examples/frames.txt").read_text())
    form.get_by_role("button", name="Find the checksum").click()
    expect(page.get_by_label("What it found")).to_contain_text("CRC-16/MODBUS")
    expect(page.locator("main")).to_contain_text("no frame on line 1")
    rows = page.get_by_label("Frames", exact=True).locator("tbody tr")
    first = rows.first.locator("td").nth(1).inner_text().split()
    expect(rows.first.locator("mark.covered")).to_have_text(" ".join(first[1:-3]))
    expect(rows.first.locator("mark.field")).to_have_text(" ".join(first[-3:-1]))
    expect(rows.filter(has_text="corrupt").locator("td").first).to_have_text("8")
    page.get_by_label("A frame, in hex").fill("7e" + b"123456789".hex() + "00000d")
    page.keyboard.press("Enter")
    expect(page.locator("output mark.field")).to_have_text("37 4b")
    page.get_by_role("button", name="C", exact=True).click()
    expect(page.get_by_label("Code")).to_contain_text("int seal(uint8_t *frame")


def drop(page, card, name, text):
    make = (
        """([name, text]) => { const data = new DataTransfer(); data.items.add(new File([text], name)); return data }"""
    )
    page.get_by_label(card).dispatch_event("drop", {"dataTransfer": page.evaluate_handle(make, [name, text])})


def test_a_dropped_log_is_drawn_by_its_traffic_and_finds_odd_traces(page):
    examples = Path(__file__).parents[1] / "examples"
    monday, tuesday = ((examples / f"cash-{day}.csv").read_text() for day in ("monday", "tuesday"))
    page.goto("/")
    drop(page, "Fit a log, words or a table", "<b>monday</b>.csv", monday)
    expect(page.get_by_label("What it has shown")).to_contain_text("It agrees with all of 60 traces")
    expect(page.locator("h1")).to_have_text("<b>monday</b>.csv")
    drawing = page.get_by_label("The hypothesis, drawn")
    expect(drawing.locator('path[stroke-width="6.0"]')).to_have_count(1)
    expect(drawing).not_to_contain_text("(unseen)")
    page.get_by_label("Show the transitions that the log never took").check()
    expect(drawing).to_contain_text("(unseen)")
    drop(page, "Use it", "tuesday.csv", tuesday)
    expect(page.get_by_label("Use it")).to_contain_text('step 3, "withdraw", got "cash"')


def test_dropped_words_show_their_score_step_by_step(page):
    page.goto("/")
    drop(page, "Fit a log, words or a table", "words.txt", "".join("xy" * (n % 5) + "z\n" for n in range(200)))
    expect(page.get_by_label("The hypothesis, drawn")).to_be_visible(timeout=60_000)
    assert page.get_by_label("The held-out perplexity, by step").locator("circle").count() > 2
    page.get_by_role("button", name="Draw ten words").click()
    expect(page.get_by_label("Use it").locator("pre")).to_contain_text("xyz")
