"""The awkward inputs of limits.py."""

from dataclasses import dataclass
from typing import Callable

# Pieces of text, each with how often it is repeated.
Text = list[tuple[str, int]]


@dataclass(frozen=True)
class Case:
    name: str
    count: int  # what `text` and `grammar` are given at the usual size
    grammar: str | Callable[[int], str]  # a built-in format, or the text of a grammar
    text: Callable[[int], Text]
    status: int = 0
    message: str = ""  # a regex that the messages of the larger run must match
    options: tuple[str, ...] = ("--to", "none")
    piped: bool = False
    flat_memory: bool = False
    scanner: str = ""  # the text of a flex file, with which the grammar is one for Bison


def keywords(count: int) -> str:
    return "%skip / +/\n%%\ns : " + "\n  | ".join(f'"k{number}" "v{number}"' for number in range(count)) + " ;\n"


def chain(count: int) -> str:
    return "%%\n" + "".join(f"r{number} : 'a' r{number + 1} | 'b' ;\n" for number in range(count)) + f"r{count} : 'b' ;"


BACKING_UP = "%token A /a/\n%token B /a+b/\n%% s : (A | B)+ ;"
COMMENTED = "%records ending ';'\n%skip /\\s+|<[^>]*>/\n%token W /[a-z]+/\n%% s : (W | '<')+ ;"
SUMMED_LIST = """%token N /[0-9]+/ as int
%%
list : N { $$.sum = $1.value; } | N ',' list { $$.sum = $1.value + $3.sum; } ;"""
OBJECT = '{"id":12345,"name":"a short text","tags":["x","y"],"ok":true}'
ELEMENT = '<item id="12345"><name>a short text</name><ok/></item>\n'
# Seen from inside, the quoted cell reads as rows, and what lies between two such cells as a quoted one.
MISLEADING_ROW = '1,"\n' + "2,3\n" * 5000 + '4,"\n'
JSONL = ("--to", "jsonl")
OVERSIZE = "longer than --max-record-size"


def json_line(count: int) -> Text:
    return [("[", 1), (OBJECT + ",", count), ("0]\n", 1)]


def xml_file(count: int) -> Text:
    return [("<all>\n", 1), (ELEMENT, count), ("</all>\n", 1)]


def long_cell(count: int) -> Text:
    return [("a,b\n1,", 1), ("x", count), ("\n", 1)]


GENERAL = [
    Case("no newline, file", 10**8, "logfmt", lambda n: [("x", n)], 1, OVERSIZE),
    Case("no newline, pipe", 10**8, "logfmt", lambda n: [("x", n)], 1, OVERSIZE, piped=True),
    Case("open brackets", 10**6, "jsonl", lambda n: [("[", 2 * n), ("\n", 1)], 1, "--max-depth"),
    Case("nested brackets, JSONL", 10**5, "expression", lambda n: [("(", n), ("1", 1), (")", n)], options=JSONL),
    Case("every record rejected", 10**5, "access-log", lambda n: [("this is no access log\n", n)], 1),
    Case("backing up, one line", 10**6, lambda _: BACKING_UP, lambda n: [("a", n)]),
    Case("backing up, many lines", 10**3, lambda _: BACKING_UP, lambda n: [("a" * 999 + "\n", n)]),
    Case("backing up in every statement", 10**5, lambda _: COMMENTED, lambda n: [("a < b;\n", n)]),
    Case("SQL, every comment unclosed", 5 * 10**4, "sql", lambda n: [("select a /* b from c;\n", n)], 1),
    Case("CSV, every block guess wrong", 500, "csv", lambda n: [("a,b\n", 1), (MISLEADING_ROW, n)]),
    Case("CSV, one unclosed quote", 10**6, "csv", lambda n: [('a,b\n1,"2\n', 1), ("12345,abcd\n", n)], 1, "quote"),
    Case("CSV, a quote opened in every row", 10**5, "csv", lambda n: [("a,b\n", 1), ('1",2,"3\n', n)], 1),
    Case("CSV, many columns", 10**4, "csv", lambda n: [("a,", n), ("b\n", 1), ("1," * n + "2\n", 10)], options=JSONL),
    Case("grammar, many rules", 3000, chain, lambda _: [("ab\n", 1)]),
    Case("grammar, too many states", 2000, chain, lambda _: [], 2, "--max-states", ("--max-states", "5000")),
    Case("grammar, too large", 35_000, chain, lambda _: [], 2, "8 MiB"),
    Case("grammar, many keywords", 500, keywords, lambda _: [("k1 v1\n", 1)]),
    Case("exploding regex", 20, lambda n: f"%token T /[ab]*a[ab]{{{n}}}/\n%% s : T ;", lambda _: [], 2, "too large"),
    Case("right-recursive list with attributes", 10**5, lambda _: SUMMED_LIST, lambda n: [("1,", n), ("1\n", 1)]),
    Case("huge JSON array, JSONL", 3 * 10**5, "json", json_line, options=JSONL),
    Case("one long token", 6 * 10**6, "csv", long_cell),
    Case("one long token, JSONL", 6 * 10**6, "csv", long_cell, options=JSONL),
    Case("one JSON line", 10**5, "jsonl", json_line),
    Case("one JSON line, JSONL", 10**5, "jsonl", json_line, options=JSONL),
    Case("one XML file", 5 * 10**4, "xml", xml_file),
    Case("one XML file, JSONL", 5 * 10**4, "xml", xml_file, options=JSONL),
]


def document(element: str) -> Callable[[int], Text]:
    return lambda count: [('{"all":[', 1), (element + ",", count), ("{}]}\n", 1)]


def distinct_keys(count: int) -> Text:
    return [("".join(f'{{"by":{{"k{number}":1}},"top{number}":1}}\n' for number in range(count)), 1)]


def late_text(count: int) -> Text:
    return [("a,b\n", 1), ("12345,2024-03-01\n", count), ("x,y\n", 1)]


def lines(line: str, first: str = "", last: str = "") -> Callable[[int], Text]:
    return lambda count: [(piece, times) for piece, times in ((first, 1), (line, count), (last, 1)) if piece]


def nested(opening: str, middle: str, closing: str) -> Callable[[int], Text]:
    return lambda count: [(opening, count), (middle, 1), (closing, count), ("\n", 1)]


EACH, EACH_ITEM = ("--each=all", *JSONL), ("--each=item", *JSONL)
TYPED = ("--types=auto", "-o", "out.parquet")
# Seen from inside, this text reads as a run of elements.
MISLEADING_TEXT = '{"a":"' + "},{},[1],{" * 3000 + '"}'
MISLEADING_CDATA = "<item><![CDATA[" + "</item><item>x" * 3000 + "]]></item>\n"
NESTED_DATA = [
    Case("--each, one JSON document", 3 * 10**5, "json", document(OBJECT), options=EACH, flat_memory=True),
    Case("--each, one JSON document, pipe", 3 * 10**5, "json", document(OBJECT), options=EACH, piped=True,
         flat_memory=True),
    Case("--each, every JSON guess wrong", 300, "json", document(MISLEADING_TEXT), options=EACH, flat_memory=True),
    Case("--each, open brackets", 10**6, "json", lines("[", '{"all":'), 1, options=EACH),
    Case("--each, a path that matches nothing", 10**5, "json", document(OBJECT), 0, "all", ("--each=al", *JSONL)),
    Case("--each, one XML document", 2 * 10**5, "xml", xml_file, options=EACH_ITEM, flat_memory=True),
    Case("--each, every XML guess wrong", 200, "xml", lines(MISLEADING_CDATA, "<all>", "</all>"), options=EACH_ITEM,
         flat_memory=True),
    Case("--each, deep XML", 10**4, "xml", nested("<item>", "x", "</item>"), options=EACH_ITEM),
    Case("json-stream, values run together", 3 * 10**5, "json-stream", lines(OBJECT), options=JSONL, flat_memory=True),
]
COLUMNS = [
    Case("--types auto, text in the last row", 10**6, "csv", late_text, options=TYPED, flat_memory=True),
    Case("--types auto, the same from a pipe", 10**6, "csv", late_text, options=TYPED, piped=True, flat_memory=True),
    Case("--types auto, every key distinct", 10**4, "jsonl", distinct_keys, options=TYPED),
    Case("--types auto, deep nesting", 10**4, "jsonl", nested('{"a":[', "1", "]}"), options=TYPED),
    Case("--types auto, many columns", 500, "csv", lambda n: [("a,", n), ("b\n", 1), ("1," * n + "2\n", 10)],
         options=TYPED),
    Case("--types auto, one long list", 10**5, "jsonl", lines("1,", '{"a":[', "1]}\n"), options=TYPED),
    Case("--where, a regex that backtracks", 10**4, "logfmt", lines("a=" + "x" * 99 + "\n"),
         options=("--where=matches(a, /^(x+x+)+y/)", *JSONL)),
    Case("--unpack, nothing parses", 10**5, "jsonl", lines('{"log":"{{{"}\n'), 0, "log",
         ("--unpack=log=jsonl", *JSONL)),
    Case("a folder of parts", 3 * 10**5, "jsonl", lines(OBJECT + "\n"), options=("-o", "parts/"), flat_memory=True),
]
PARTIAL = "2024-03-01T00:00:00.000000001Z stdout {} some text\n"
TWO_HEADERS = "#Fields: date time c-ip\n2024-03-01 00:00:00 10.0.0.1\n#Fields: time cs-method\n00:00:01 GET\n"
LOGS = [
    Case("regex:, every line hits the match limit", 10, r"regex:^(?<a>(x+x+)+)\1y", lines("x" * 99 + "zy\n"), 1),
    Case("regex:, one long line", 10**6, "regex:(?<a>[a-z]+)=(?<b>[0-9]+)", lines("x", last=" a=1\n")),
    Case("grok:, no line matches", 10**4, "grok:%{COMBINEDAPACHELOG}", lines("some words and 10.0.0.1 - -\n"), 1),
    Case("infer, text with no structure", 10**5, "infer", lines("so\nmany words, no\n? header\n"), 2),
    Case("infer, one long line", 10**6, "infer", lines("a b "), 2),
    Case("cri, one line in many parts", 10**5, "cri", lines(PARTIAL.format("P"), last=PARTIAL.format("F")),
         options=JSONL),
    Case("w3c, a new header for every line", 10**4, "w3c", lines(TWO_HEADERS), options=JSONL),
    Case("python-log, an endless traceback", 10**5, "python-log",
         lines('  File "a.py", line 1\n', "2024-03-01 00:00:00,000 - app - ERROR - failed\n"), options=JSONL),
]
NESTED_STATES = """%x COMMENT
%option stack
%%
<*>"(*"        yy_push_state(COMMENT);
<COMMENT>"*)"  yy_pop_state();
<COMMENT>.     ;
[a-z]+         return WORD;
\\n             ;
"""
LANGUAGES = [
    Case("grammar, a long counted repeat", 100, lambda n: f"%%\ns : 'a'{{1,{n}}} ;", lambda _: [("aaa\n", 1)]),
    Case("flex, a deep stack of states", 10**5, lambda _: "%token WORD\n%%\ns : %empty | s WORD ;",
         nested("(*", "x", "*)"), scanner=NESTED_STATES),
]
CASES = GENERAL + NESTED_DATA + COLUMNS + LOGS + LANGUAGES
