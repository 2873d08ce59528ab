// The usual grok names, with the field names that they had before the Elastic Common Schema. Names that start with _
// are parts of others. Atomic groups and look-around of more than one character are avoided where the meaning allows,
// because they keep lines from the DFA. A count follows a class and not a name where it can, because PCRE2 copies a
// counted group, and has only 64 KiB for a compiled pattern.
#include "formats/patterns/grok.h"

namespace shiftwork {

const std::string_view kGrokLibrary = R"grok(
# Words and numbers
DATA .*?
GREEDYDATA .*
SPACE \s*
NOTSPACE \S+
WORD \b\w+\b
INT [-+]?\d+
POSINT \b[1-9]\d*\b
NONNEGINT \b\d+\b
BASE10NUM (?<![-+.\d])[-+]?(?>\d+(?:\.\d+)?|\.\d+)
NUMBER %{BASE10NUM}
BASE16NUM (?<![[:xdigit:]])[-+]?(?:0x)?[[:xdigit:]]+
BASE16FLOAT \b(?<![.[:xdigit:]])[-+]?(?:0x)?(?:[[:xdigit:]]+(?:\.[[:xdigit:]]*)?|\.[[:xdigit:]]+)\b
QUOTEDSTRING (?<!\\)(?:"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'|`[^`\\]*(?:\\.[^`\\]*)*`)
QS %{QUOTEDSTRING}
UUID [[:xdigit:]]{8}(?:-[[:xdigit:]]{4}){3}-[[:xdigit:]]{12}
URN urn:[[:alnum:]][-[:alnum:]]{0,31}:(?:[-\w()+,.:=@;$!*'/?#]|%[[:xdigit:]]{2})+
_MILD_LEVEL [Tt]race|TRACE|[Dd]ebug|DEBUG|[Ii]nfo?(?:rmation)?|INFO?(?:RMATION)?|[Nn]otice|NOTICE
_MIDDLE_LEVEL [Ww]arn?(?:ing)?|WARN?(?:ING)?|[Ee]r(?:ror|r|or)?|ER(?:ROR|R|OR)?|[Ss]evere|SEVERE
_GRAVE_LEVEL [Cc]rit?(?:ical)?|CRIT?(?:ICAL)?|[Aa]lert|ALERT|[Ff]atal|FATAL|[Ee]merg(?:ency)?|EMERG(?:ENCY)?
LOGLEVEL %{_MILD_LEVEL}|%{_MIDDLE_LEVEL}|%{_GRAVE_LEVEL}

# People and machines
USERNAME [-.\w]+
USER %{USERNAME}
EMAILLOCALPART [[:alnum:]][-\w.+=:/,;<]*
EMAILADDRESS %{EMAILLOCALPART}@%{HOSTNAME}
COMMONMAC [[:xdigit:]]{2}(?::[[:xdigit:]]{2}){5}
WINDOWSMAC [[:xdigit:]]{2}(?:-[[:xdigit:]]{2}){5}
CISCOMAC [[:xdigit:]]{4}(?:\.[[:xdigit:]]{4}){2}
MAC %{CISCOMAC}|%{WINDOWSMAC}|%{COMMONMAC}
_OCTET 25[0-5]|2[0-4]\d|[01]?\d\d?
IPV4 (?<!\d)%{_OCTET}(?:\.%{_OCTET}){3}(?!\d)
# After RFC 3986, by how many groups stand before the ::, and with the longest reading first.
_H [[:xdigit:]]{1,4}
_V4 %{_OCTET}(?:\.%{_OCTET}){3}
_UP_TO_2 %{_V4}|%{_H}(?::%{_H})?
_UP_TO_3 (?:%{_H}:)?%{_V4}|%{_H}(?::%{_H}){0,2}
_UP_TO_4 (?:%{_H}:){0,2}%{_V4}|%{_H}(?::%{_H}){0,3}
_UP_TO_5 (?:%{_H}:){0,3}%{_V4}|%{_H}(?::%{_H}){0,4}
_UP_TO_6 (?:%{_H}:){0,4}%{_V4}|%{_H}(?::%{_H}){0,5}
_UP_TO_7 (?:%{_H}:){0,5}%{_V4}|%{_H}(?::%{_H}){0,6}
_AFTER_6 %{_V4}|%{_H}:(?:%{_H}|:)|:%{_H}?
_AFTER_4 %{_H}:(?:%{_H}:%{_AFTER_6}|:%{_UP_TO_2}?)|:%{_UP_TO_3}?
_AFTER_2 %{_H}:(?:%{_H}:%{_AFTER_4}|:%{_UP_TO_4}?)|:%{_UP_TO_5}?
IPV6 (?:%{_H}:(?:%{_H}:%{_AFTER_2}|:%{_UP_TO_6}?)|::%{_UP_TO_7}?)(?:%[-.~\w]+)?
IP %{IPV6}|%{IPV4}
_LABEL [[:alnum:]][-[:alnum:]]{0,62}
HOSTNAME \b%{_LABEL}(?:\.%{_LABEL})*\.?
HOST %{HOSTNAME}
IPORHOST %{IP}|%{HOSTNAME}
HOSTPORT %{IPORHOST}:%{POSINT}

# Paths and addresses
UNIXPATH /(?:[-/\w%!$@:.,+~]|[^\x00-\x7F])*
WINPATH (?:[[:alpha:]]+:|\\)\\[^?*]*
PATH %{UNIXPATH}|%{WINPATH}
TTY /dev/(?:pts|tty)\w*/?\d+
URIPROTO [[:alpha:]][-+.[:alnum:]]+
URIHOST %{IPORHOST}(?::%{POSINT:port})?
URIPATH /[-/\w$.+!*'(){},~:;=@#%&]*
URIQUERY [-/\w$.+!*'(){},~:;=@#%&?|<>\[\]]*
URIPARAM \?%{URIQUERY}
URIPATHPARAM %{URIPATH}%{URIPARAM}?
_URI_USER %{USER}(?::[^@]*)?@
URI %{URIPROTO}://%{_URI_USER}?%{URIHOST}?%{URIPATHPARAM}?

# Dates and times. Months may be English or German.
_EARLY_MONTH [Jj]an(?:uary?)?|[Ff]eb(?:ruary?)?|[Mm](?:[aä]?r(?:ch|z)?|a[yi]?)|[Aa]pr(?:il)?|[Jj]un[ei]?
_LATE_MONTH [Jj]ul[yi]?|[Aa]ug(?:ust)?|[Ss]ep(?:tember)?|[Oo][ck]?t(?:ober)?|[Nn]ov(?:ember)?|[Dd]e[cz](?:ember)?
MONTH \b(?:%{_EARLY_MONTH}|%{_LATE_MONTH})\b
MONTHNUM 0?[1-9]|1[012]
MONTHNUM2 0[1-9]|1[012]
MONTHDAY [12]\d|3[01]|0?[1-9]
DAY (?:Mon|Fri|Sun)(?:day)?|Tue(?:sday)?|Wed(?:nesday)?|Thu(?:rsday)?|Sat(?:urday)?
YEAR \d\d(?:\d\d)?
HOUR 2[0-3]|[01]?\d
MINUTE [0-5]\d
SECOND (?:60|[0-5]?\d)(?:[.,:]\d+)?
TIME %{HOUR}:%{MINUTE}:%{SECOND}(?!\d)
TZ UTC|[ACEMP][DS]T
DATE_US %{MONTHNUM}[-/]%{MONTHDAY}[-/]%{YEAR}
DATE_EU %{MONTHDAY}[-/.]%{MONTHNUM}[-/.]%{YEAR}
DATE %{DATE_US}|%{DATE_EU}
DATESTAMP %{DATE}[ -]%{TIME}
ISO8601_SECOND %{SECOND}
ISO8601_TIMEZONE Z|[-+]%{HOUR}:?%{MINUTE}
_ISO_DATE %{YEAR}-%{MONTHNUM}-%{MONTHDAY}
_LOOSE_CLOCK %{HOUR}:?%{MINUTE}:?%{SECOND}
TIMESTAMP_ISO8601 %{_ISO_DATE}[ T]%{HOUR}:?%{MINUTE}(?::?%{SECOND})?%{ISO8601_TIMEZONE}?
_DAY_AND_DATE %{DAY} %{MONTH} %{MONTHDAY}
DATESTAMP_RFC822 %{_DAY_AND_DATE} %{YEAR} %{TIME} %{TZ}
DATESTAMP_OTHER %{_DAY_AND_DATE} %{TIME} %{TZ} %{YEAR}
DATESTAMP_RFC2822 %{DAY}, %{MONTHDAY} %{MONTH} %{YEAR} %{TIME} %{ISO8601_TIMEZONE}
DATESTAMP_EVENTLOG %{YEAR}%{MONTHNUM2}%{MONTHDAY}%{HOUR}%{MINUTE}%{SECOND}
HTTPDATE %{MONTHDAY}/%{MONTH}/%{YEAR}:%{TIME} %{INT}

# Apache httpd
HTTPDUSER %{EMAILADDRESS}|%{USER}
_HTTPD_WHO %{IPORHOST:clientip} %{HTTPDUSER:ident} %{HTTPDUSER:auth}
_HTTPD_REQUEST %{WORD:verb} %{NOTSPACE:request}(?: HTTP/%{NUMBER:httpversion})?|%{DATA:rawrequest}
_HTTPD_ANSWER (?:-|%{NUMBER:response}) (?:-|%{NUMBER:bytes})
HTTPD_COMMONLOG %{_HTTPD_WHO} \[%{HTTPDATE:timestamp}\] "%{_HTTPD_REQUEST}" %{_HTTPD_ANSWER}
HTTPD_COMBINEDLOG %{HTTPD_COMMONLOG} %{QS:referrer} %{QS:agent}
COMMONAPACHELOG %{HTTPD_COMMONLOG}
COMBINEDAPACHELOG %{HTTPD_COMBINEDLOG}
HTTPDERROR_DATE %{_DAY_AND_DATE} %{TIME} %{YEAR}
_HTTPD_WHEN \[%{HTTPDERROR_DATE:timestamp}\]
HTTPD20_ERRORLOG %{_HTTPD_WHEN} \[%{LOGLEVEL:loglevel}\] (?:\[client %{IPORHOST:clientip}\] )?%{GREEDYDATA:message}
_HTTPD_SOURCE \[%{WORD:module}?:%{LOGLEVEL:loglevel}\] \[pid %{POSINT:pid}(?::tid %{NUMBER:tid})?\]
_HTTPD_CAUSE \(%{POSINT:proxy_errorcode}\)%{DATA:proxy_message}:
_HTTPD_PEER \[client %{IPORHOST:clientip}:%{POSINT:clientport}\]
_HTTPD_DETAILS (?:%{_HTTPD_CAUSE} )?(?:%{_HTTPD_PEER} )?(?:%{DATA:errorcode}: )?
HTTPD24_ERRORLOG %{_HTTPD_WHEN} %{_HTTPD_SOURCE} %{_HTTPD_DETAILS}%{GREEDYDATA:message}
HTTPD_ERRORLOG %{HTTPD20_ERRORLOG}|%{HTTPD24_ERRORLOG}

# Syslog
SYSLOGTIMESTAMP %{MONTH} +%{MONTHDAY} %{TIME}
SYSLOGHOST %{IPORHOST}
SYSLOGFACILITY <%{NONNEGINT:facility}.%{NONNEGINT:priority}>
PROG [!-Z\\^-~]+
SYSLOGPROG %{PROG:program}(?:\[%{POSINT:pid}\])?
_SYSLOG_SOURCE (?:%{SYSLOGFACILITY} )?%{SYSLOGHOST:logsource}
SYSLOGBASE %{SYSLOGTIMESTAMP:timestamp} %{_SYSLOG_SOURCE} %{SYSLOGPROG}:
SYSLOGBASE2 (?:%{SYSLOGTIMESTAMP:timestamp}|%{TIMESTAMP_ISO8601:timestamp8601}) %{_SYSLOG_SOURCE}(?: %{SYSLOGPROG}:)?
SYSLOGLINE %{SYSLOGBASE2} %{GREEDYDATA:message}
_PAM_EVENT session %{WORD:pam_session_state} for user %{USERNAME:username}(?: by %{GREEDYDATA:pam_by})?
SYSLOGPAMSESSION %{SYSLOGBASE} (?<message>%{WORD:pam_module}\(%{DATA:pam_caller}\): %{_PAM_EVENT}.*)
CRON_ACTION [ A-Z]+
CRONLOG %{SYSLOGBASE} \(%{USER:user}\) %{CRON_ACTION:action} \(%{DATA:message}\)
SYSLOG5424PRINTASCII [[:graph:]]+
SYSLOG5424PRI <%{NONNEGINT:syslog5424_pri}>
SYSLOG5424SD \[.*?\]+
_5424_WHEN %{SYSLOG5424PRI}%{NONNEGINT:syslog5424_ver} +(?:-|%{TIMESTAMP_ISO8601:syslog5424_ts})
_5424_WHO (?:-|%{IPORHOST:syslog5424_host}) +(?:-|%{SYSLOG5424PRINTASCII:syslog5424_app})
_5424_IDS (?:-|%{SYSLOG5424PRINTASCII:syslog5424_proc}) +(?:-|%{SYSLOG5424PRINTASCII:syslog5424_msgid})
SYSLOG5424BASE %{_5424_WHEN} +%{_5424_WHO} +%{_5424_IDS} +(?:-|%{SYSLOG5424SD:syslog5424_sd})?
SYSLOG5424LINE %{SYSLOG5424BASE} +%{GREEDYDATA:syslog5424_msg}

# Java
_JAVA_NAME [$_[:alpha:]][$\w]*
JAVACLASS (?:%{_JAVA_NAME}\.)*%{_JAVA_NAME}
JAVAMETHOD <init>|<clinit>|%{_JAVA_NAME}
JAVAFILE [-$. \w]+
JAVATHREAD [A-Z][A-Z]-Processor\d+
JAVALOGMESSAGE .*
JAVASTACKTRACEPART \s*at %{JAVACLASS:class}\.%{JAVAMETHOD:method}\(%{JAVAFILE:file}(?::%{NUMBER:line})?\)
CATALINA_DATESTAMP %{MONTH} %{MONTHDAY}, 20%{YEAR} %{_LOOSE_CLOCK} [AP]M
TOMCAT_DATESTAMP 20%{_ISO_DATE} %{_LOOSE_CLOCK} %{ISO8601_TIMEZONE}
CATALINALOG %{CATALINA_DATESTAMP:timestamp} %{JAVACLASS:class} %{JAVALOGMESSAGE:logmessage}
TOMCATLOG %{TOMCAT_DATESTAMP:timestamp} \| %{LOGLEVEL:level} \| %{JAVACLASS:class} - %{JAVALOGMESSAGE:logmessage}

# HAProxy
HAPROXYTIME %{HOUR:haproxy_hour}:%{MINUTE:haproxy_minute}:%{SECOND:haproxy_second}(?!\d)
_HA_DAY %{MONTHDAY:haproxy_monthday}/%{MONTH:haproxy_month}/%{YEAR:haproxy_year}
HAPROXYDATE %{_HA_DAY}:%{HAPROXYTIME:haproxy_time}.%{INT:haproxy_milliseconds}
HAPROXYCAPTUREDREQUESTHEADERS %{DATA:captured_request_headers}
HAPROXYCAPTUREDRESPONSEHEADERS %{DATA:captured_response_headers}
_HA_WHEN %{SYSLOGTIMESTAMP:syslog_timestamp}|%{TIMESTAMP_ISO8601:timestamp8601}
_HA_SYSLOG %{_HA_WHEN} %{IPORHOST:syslog_server} %{SYSLOGPROG}:
_HA_ROUTE %{NOTSPACE:frontend_name} %{NOTSPACE:backend_name}/%{NOTSPACE:server_name}
_HA_ACCEPT %{IP:client_ip}:%{INT:client_port} \[%{HAPROXYDATE:accept_date}\] %{_HA_ROUTE}
_HA_WAITS %{INT:time_queue}/%{INT:time_backend_connect}
_HA_TIMERS %{INT:time_request}/%{_HA_WAITS}/%{INT:time_backend_response}/%{NOTSPACE:time_duration}
_HA_COOKIES %{DATA:captured_request_cookie} %{DATA:captured_response_cookie}
_HA_LOAD %{INT:actconn}/%{INT:feconn}/%{INT:beconn}/%{INT:srvconn}/%{NOTSPACE:retries}
_HA_END %{NOTSPACE:termination_state} %{_HA_LOAD} %{INT:srv_queue}/%{INT:backend_queue}
_HA_HEADERS (?:\{%{HAPROXYCAPTUREDREQUESTHEADERS}\})? ?(?:\{%{HAPROXYCAPTUREDRESPONSEHEADERS}\})? ?
_HA_ORIGIN (?:%{URIPROTO:http_proto}://)?(?:%{USER:http_user}(?::[^@]*)?@)?%{URIHOST:http_host}?
_HA_REQUEST %{WORD:http_verb} %{_HA_ORIGIN}%{URIPATHPARAM:http_request}?(?: HTTP/%{NUMBER:http_version})?
_HA_ANSWER %{INT:http_status_code} %{NOTSPACE:bytes_read} %{_HA_COOKIES}
HAPROXYHTTPBASE %{_HA_ACCEPT} %{_HA_TIMERS} %{_HA_ANSWER} %{_HA_END} %{_HA_HEADERS}"(?:<BADREQ>|%{_HA_REQUEST})?"?
HAPROXYHTTP %{_HA_SYSLOG} %{HAPROXYHTTPBASE}
HAPROXYTCP %{_HA_SYSLOG} %{_HA_ACCEPT} %{_HA_WAITS}/%{NOTSPACE:time_duration} %{NOTSPACE:bytes_read} %{_HA_END}
)grok";

}  // namespace shiftwork
