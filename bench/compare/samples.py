"""Random records that look like real ones, for the formats that no file is given for."""

import json
from datetime import datetime, timedelta
from random import Random

WORDS = """
    account basket cache delivery engine folder gateway harbor image journal kernel ledger market notice order
    parcel queue report session ticket upload vendor window yield zone at by for in of on to
""".split()
LEVELS = ["INFO"] * 6 + ["DEBUG", "DEBUG", "WARN", "ERROR"]
AGENTS = [
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/{}.0.0.0 Safari/537.36",
    "Mozilla/5.0 (X11; Linux x86_64; rv:109.0) Gecko/20100101 Firefox/{}.0",
    "Mozilla/5.0 (iPhone; CPU iPhone OS 16_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Mobile/15E{}",
    "curl/7.{}.1",
]
CSV_HEADER = "id,name,city,address,date,units,price,note\n"


def words(random: Random, most: int, separator: str = " ") -> str:
    return separator.join(random.choices(WORDS, k=random.randint(1, most)))


def number(random: Random, most_digits: int = 7) -> int:
    return random.randrange(10 ** random.randint(1, most_digits))


def moment(random: Random) -> datetime:
    return datetime(2024, 5, 17) + timedelta(seconds=random.randrange(4 * 86400))


def address(random: Random) -> str:
    return "10." + ".".join(str(random.randrange(256)) for _ in range(3))


def access_log(random: Random) -> str:
    method = random.choice(["GET"] * 8 + ["POST", "HEAD"])
    status = random.choice([200] * 16 + [301, 304, 404, 500])
    referer = random.choice(["-", f"https://example.com/{words(random, 5, '/')}"])
    agent = random.choice(AGENTS).format(random.randint(60, 125))
    return (
        f"{address(random)} - - [{moment(random):%d/%b/%Y:%T} +0000] "
        f'"{method} /{words(random, 7, "/")}.html HTTP/1.1" {status} {"-" if status == 304 else number(random)} '
        f'"{referer}" "{agent}"\n'
    )


def app_log(random: Random) -> str:
    return f"{moment(random):%FT%T}Z {number(random, 5)} [{random.choice(LEVELS)}] {words(random, 20)}\n"


def syslog(random: Random) -> str:
    host, app = random.sample(WORDS, 2)
    return f"{moment(random):%b %e %T} {host} {app}[{number(random, 5)}]: {words(random, 20)}\n"


def logfmt(random: Random) -> str:
    extra = "".join(f" {key}={number(random)}" for key in random.sample(WORDS, random.randrange(5)))
    return f'time={moment(random):%FT%T}Z level={random.choice(LEVELS).lower()} msg="{words(random, 10)}"{extra}\n'


def java_log(random: Random) -> str:
    level = random.choice(LEVELS)
    depth = random.randrange(12) if level == "ERROR" else 0
    trace = "".join(f"\tat org.{words(random, 4, '.')}(Main.java:{number(random, 3)})\n" for _ in range(depth))
    return f"[{moment(random):%F %T},{random.randrange(1000):03}] {level} {words(random, 25)}\n{trace}"


def json_line(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False) + "\n"


def regular_json(random: Random) -> str:
    return json_line({
        "id": number(random),
        "level": random.choice(LEVELS),
        "time": f"{moment(random):%FT%T}Z",
        "client": {"address": address(random), "secure": random.random() < 0.8},
        "path": words(random, 6, "/"),
        "seconds": round(random.random(), 4),
        "message": words(random, 20),
    })


def json_value(random: Random, depth: int) -> object:
    kind = random.randrange(8 if depth > 0 else 5)
    if kind == 7:
        return [json_value(random, depth - 1) for _ in range(random.randrange(6))]
    if kind >= 5:
        return {key: json_value(random, depth - 1) for key in random.sample(WORDS, random.randrange(6))}
    text = words(random, 8) + random.choice(["", "", "", "é", '"', "\n"])
    return [text, text, number(random), round(random.random(), 3), random.choice([True, False, None])][kind]


def irregular_json(random: Random) -> str:
    """Hardly any two records have the same sequence of tokens."""
    members = [(key, json_value(random, 2)) for key in random.sample(WORDS, random.randint(4, 10))]
    return json_line(dict([("id", number(random)), ("level", random.choice(LEVELS)), *members]))


def regular_csv(random: Random) -> str:
    texts = f"{words(random, 3)},{words(random, 1)},{address(random)},{moment(random):%F}"
    return f'{number(random)},{texts},{number(random, 3)},{random.random() * 100:.2f},"{words(random, 8, ", ")}"\n'


def irregular_csv(random: Random) -> str:
    """Any cell may be empty or quoted, or hold quotes or line breaks."""
    def cell() -> str:
        quoted = '"' + words(random, 6, random.choice([" ", " ", ", ", '""', "\n"])) + '"'
        return random.choice(["", str(number(random)), words(random, 4), quoted])

    return ",".join(cell() for _ in CSV_HEADER.split(",")) + "\n"


def arithmetic(random: Random, depth: int = 5) -> str:
    if depth == 0 or (depth < 4 and random.random() < 0.3):
        return random.choice(["", "", "", "-"]) + str(1 + number(random, 3))
    text = f"{arithmetic(random, depth - 1)} {random.choice('++--*/')} {arithmetic(random, depth - 1)}"
    return f"({text})" if random.random() < 0.3 else text


def calculator(random: Random) -> str:
    return arithmetic(random) + "\n"


def xml_element(random: Random) -> str:
    children = "".join(f"<{tag}>{words(random, 6)}</{tag}>" for tag in random.sample(WORDS, random.randint(1, 6)))
    return f'<item id="{number(random)}" kind="{words(random, 1)}">{children}</item>\n'
