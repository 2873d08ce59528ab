"""For each log, the regex with which PCRE2 finds the same fields. Quantifiers are possessive, which is faster.

The first group marks a record. Where a log has other kinds of line, they match a later alternative or nothing.
"""

WORD = r"([^ ]++)"
NUMBER = r"(\d++|-)"
QUOTED = r'"([^"\\]*+(?:\\.[^"\\]*+)*+)"'
BRACKETED = r"\[([^\]]++)\]"
DATE_TIME = r"(\d{4}.\d\d.\d\d.\d\d:\d\d:\d\d(?:[.,]\d++)?+(?:Z| UTC)?+)"
ADDRESS_PORT = r"([^ :]++):(\d++)"
REQUEST = r'"([A-Z]++) ([^ "]++) ([^ "]++)"'
# PCRE2 keeps only the last span of a repeated group, so for pairs it does less than shiftwork.
PAIRS = r"""(?: ([^ =]++)=("[^"]*+"|'[^']*+'|[^ ]*+))*+\z"""


def spaced(*parts: str) -> str:
    return " ".join(parts)


ACCESS = spaced(WORD, WORD, WORD, BRACKETED, REQUEST, NUMBER, NUMBER) + rf"(?: {QUOTED} {QUOTED})?\z"

BUILT_IN_LOGS = {
    "cri": rf"{DATE_TIME} (stdout|stderr) F (.*)|[^ ]++ (stdout|stderr) P (.*)",
    "w3c": r"(?!#)" + spaced(*15 * [WORD]) + r"\z",
    "apache-error": rf"{BRACKETED} \[(\w++):(\w++)\] \[pid (\d++)(?::tid (\d++))?\] (?:\[client {ADDRESS_PORT}\] )?"
                    r"(.*)",
    "nginx-error": rf"{DATE_TIME} \[(\w++)\] (\d++)#(\d++): (?:\*(\d++) )?"
                   r"((?:[^,]++|,(?! client: ))*+)"
                   rf"(?:, client: ([^,]++), server: ([^,]*+), request: {REQUEST}, host: {QUOTED})?\z",
    "vhost-log": spaced(ADDRESS_PORT, ACCESS),
    "haproxy": spaced(r"(\w{3} [ \d]\d \d\d:\d\d:\d\d)", WORD, r"(\w++)\[(\d++)\]:", ADDRESS_PORT, BRACKETED, WORD,
                      r"([^ /]++)/([^ ]++)", "/".join(5 * [r"(-?\d++)"]), NUMBER, NUMBER, WORD, WORD, WORD,
                      "/".join(5 * [NUMBER]), rf"{NUMBER}/{NUMBER}", r"(?:\{([^}]*+)\} )?" + REQUEST),
    "postgres": rf"{DATE_TIME} \[(\d++)\] (?:([^ @]++)@([^ ]++) )?([A-Z]++):  (.*)",
    "mysql-error": spaced(DATE_TIME, NUMBER, BRACKETED, BRACKETED, BRACKETED, "(.*)"),
    "mysql-slow": rf"# Time: {DATE_TIME}|# User@Host: ([^\[]*+)\[[^\]]*+\] @ ([^ ]*+) \[([^\]]*+)\]  Id: ++(\d++)"
                  rf"|# Query_time: {WORD}  Lock_time: {WORD} Rows_sent: (\d++)  Rows_examined: (\d++)"
                  r"|use ([^;]++);|SET timestamp=(\d++);|(.*)",
    "redis": r"(\d++):([MCSX]) (\d\d \w{3} \d{4} \d\d:\d\d:\d\d\.\d++) ([-.*#]) (.*)",
    "klog": r"([IWEF])(\d{4} \d\d:\d\d:\d\d\.\d++) ++(\d++) ([^ :]++):(\d++)\] (.*)",
    "python-log": rf"{DATE_TIME} - {WORD} - ([A-Z]++) - (.*)",
    "aws-elb": spaced(WORD, DATE_TIME, WORD, ADDRESS_PORT, ADDRESS_PORT, WORD, WORD, WORD, *4 * [NUMBER], REQUEST,
                      QUOTED, WORD, WORD, WORD, *3 * [QUOTED], NUMBER, DATE_TIME, *7 * [QUOTED], WORD),
    "aws-s3": spaced(WORD, WORD, BRACKETED, *5 * [WORD], REQUEST, NUMBER, WORD, *4 * [NUMBER], QUOTED, QUOTED,
                     *9 * [WORD]),
    "aws-vpc": spaced(NUMBER, *4 * [WORD], *7 * [NUMBER], WORD, WORD) + r"\z",
    "auditd": rf"type={WORD} msg=audit\(([\d.]++):(\d++)\):{PAIRS}",
    "cef": r"CEF:(\d++)\|" + 6 * r"([^|\\]*+(?:\\.[^|\\]*+)*+)\|" + r"(?:(\w++)=([^ ]*+(?: (?!\w++=)[^ ]*+)*+) ?)*+\z",
    "ltsv": r"(?:([^:\t]++):([^\t]*+)\t?)++\z",
}
INFERRED_LOGS = {
    "service": rf"{DATE_TIME} \| ([A-Z]++) \| {WORD} \| {WORD} \| (.*)",
    "gateway": spaced(BRACKETED, ADDRESS_PORT, "([A-Z]++)", WORD, NUMBER, NUMBER, r"(\d++)ms\z"),
    "worker": rf"([A-Z]++) {DATE_TIME} \((\d++)\) {BRACKETED} ([^ :]++): (.*)",
}
REGEXES = {
    "access": ACCESS,
    "pattern": r"([^ ]*+) ++(-?\d++) ++\[([^\]]*+)\] ++(.*)",
    **BUILT_IN_LOGS,
    **INFERRED_LOGS,
}
