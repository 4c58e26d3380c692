import { describe, expect, it } from 'vitest';
import { compileStatement } from '../../../../electron/collector/component/ottl';
import { evaluate, logTarget, plain } from './support';

const quoted = JSON.stringify;
const nanos = (iso: string) => BigInt(Date.parse(iso)) * 1_000_000n;

describe('converters', () => {
  it.each([
    ['Concat(["a", 1, 1.5, true, nil, 0x0102, attributes["l"]], "|")', 'a|1|1.5|true|<nil>|0102|["a","b",3]'],
    [
      '[ToSnakeCase("HTTPServer.requestCount"), ToCamelCase("my_metric"), ToUpperCase("ö")]',
      ['http_server_request_count', 'MyMetric', 'Ö'],
    ],
    [
      '[ConvertCase("aB", "lower"), ToLowerCase("A"), Trim(" a "), TrimPrefix("ab", "a"), TrimSuffix("ab", "b")]',
      ['ab', 'a', 'a', 'b', 'a'],
    ],
    [
      '[HasPrefix(body, "the"), HasSuffix(body, "the"), IsMatch(attributes["i"], "^7$"), IsMatch(nil, "")]',
      [true, false, true, false],
    ],
    [
      '[Substring("hello", 1, 3), Substring("wörld", 2, 3, true), Len("wörld"), Index("wörld", "r")]',
      ['ell', 'rl', 6n, 3n],
    ],
    // The Collector's results for the short texts, and MurmurHash3's well-known ones for the pangram.
    [
      '[Murmur3Hash(""), Murmur3Hash("Hello World"), Murmur3Hash("The quick brown fox jumps over the lazy dog")]',
      ['00000000', 'ce837619', '23f74f2e'],
    ],
    ['[Murmur3Hash128(""), Murmur3Hash128("Hello World")]', ['0'.repeat(32), 'dbc2a0c1ab26631a27b4c09fcf1fe683']],
    ['Murmur3Hash128("The quick brown fox jumps over the lazy dog")', '6c1b07bc7bbc4be347939ac4a93c437a'],
    ['ExtractPatterns("a=1", "(?P<k>.)=(?P<v>.)")', { k: 'a', v: '1' }],
    [
      'ExtractGrokPatterns("fe80::1 GET 15", "%{IP:client.address} %{WORD} %{INT:ms:int}", true)',
      { 'client.address': 'fe80::1', ms: 15n },
    ],
    ['ExtractGrokPatterns("b-1", "%{ID}", pattern_definitions=["ID=.-%{INT}"])', { ID: 'b-1', INT: '1' }],
    ['Format("%s %05d %-3s|%6.2f %x %q %%", ["a", -42, "b", 3.14159, 255, "q"])', 'a -0042 b  |  3.14 ff "q" %'],
    ['Format("%d %s", ["a"])', '%!d(string=a) %!s(MISSING)'],

    [
      '[Int("12"), Int(-2.9), Int(true), Int(nil), Double("1e3"), Bool("T"), Bool(0)]',
      [12n, -2n, 1n, null, 1000, true, false],
    ],
    ['[ParseInt("-0xFF", 0), ParseInt("017", 0), ParseInt("zz", 36), Log(1)]', [-255n, 15n, 1295n, 0]],
    ['[Hex(12), Hex(1.1), Hex("1"), Hex(true)]', ['000000000000000c', '3ff199999999999a', '31', '01']],
    ['[String(attributes["m"]), String(time)]', ['{"n":{"y":"z"},"x":1}', '"2023-11-14T22:13:20.123456789Z"']],
    [
      '[IsList(attributes["l"]), IsMap(attributes), IsString(body), IsInt(1), IsDouble(1.0), IsBool(false)]',
      Array(6).fill(true),
    ],
    ['[IsList(0x01), IsMap([]), IsMap(time), IsString(1), IsInt(1.0), IsDouble(1), IsBool(nil)]', Array(7).fill(false)],
    ['[IsEmpty(trace_id), IsEmpty({}), IsEmpty("a"), Coalesce([nil, 0, 1])]', [true, true, false, 0n]],
    ['[IsValidLuhn("4111 1111 1111 1111"), IsValidLuhn(17)]', [true, false]],
    ['trace_id == TraceID(0x00000000000000000000000000000000)', true],

    ['[Keys(attributes), Values({"a": 1}), ContainsValue(attributes["l"], 3)]', [['s', 'i', 'l', 'm'], [1n], true]],
    [
      '[Sort([3, 1.5, 2], "desc"), Sort([true, "9", 10])]',
      [
        [3n, 2n, 1.5],
        [10n, '9', true],
      ],
    ],
    ['SliceToMap([{"k": "a", "v": 1}], ["k"], ["v"])', { a: 1n }],

    ['[FNV("a"), FNV("foobar")]', [0xaf63dc4c8601ec8cn, 0x85944171f73967e8n].map((hash) => BigInt.asIntN(64, hash))],
    ['[MD5("abc"), SHA1("abc")]', ['900150983cd24fb0d6963f7d28e17f72', 'a9993e364706816aba3e25717850c26c9cd0d89d']],
    [
      '[SHA256("abc"), SHA512("abc")]',
      [expect.stringMatching(/^ba7816bf8f01cfea.{48}$/), expect.stringMatching(/^ddaf35a193617aba.{112}$/)],
    ],
    [
      '[UUID(), UUIDv7()]',
      [4, 7].map((version) => expect.stringMatching(`^.{8}-.{4}-${version}.{3}-[89ab].{3}-.{12}$`)),
    ],
    ['[Base64Encode("???>"), Base64Encode("???>", "base64-raw-url")]', ['Pz8/Pg==', 'Pz8_Pg']],
    ['[Decode("aGk=", "base64"), Base64Decode("aGk="), Decode(0x68e9, "ISO-8859-1")]', ['hi', 'hi', 'hé']],

    [`ParseJSON(${quoted('{"a": 1, "b": [null, "x"]}')})`, { a: 1, b: [null, 'x'] }],
    [`ParseJSON(${quoted('{"i": 9007199254740993, "d": [1.0, "i1"]}')}, true)`, { i: 9007199254740993n, d: [1, 'i1'] }],
    [`ParseKeyValue(${quoted('a=1  b="x y" c=d=e')})`, { a: '1', b: 'x y', c: 'd=e' }],
    ['ToKeyValueString({"b": "v=2", "a": 1}, sort_output=true)', 'a=1 b="v=2"'],
    [`ParseCSV(${quoted('1,"a,""b",')}, "x,y,z")`, { x: '1', y: 'a,"b', z: '' }],
    ['ParseSeverity(404, {"info": [{"equals": ["inf"]}], "warn": [{"range": "4xx"}]})', 'warn'],
    ['[IsInCIDR("10.1.2.3", ["10.0.0.0/8"]), IsInCIDR("11.0.0.1", ["10.0.0.0/8", "::/0"])]', [true, false]],
    [
      'URL("http://example.com:80/a%20b.gif?k=v")',
      {
        'url.original': 'http://example.com:80/a%20b.gif?k=v',
        'url.scheme': 'http',
        'url.domain': 'example.com',
        'url.port': 80n,
        'url.path': '/a b.gif',
        'url.extension': 'gif',
        'url.query': 'k=v',
      },
    ],

    ['FormatTime(time, "%a %d %b %Y %I:%M:%S.%L %p %z")', 'Tue 14 Nov 2023 10:13:20.123 PM Z'],
    ['UnixNano(Time("10/Oct/2000:13:55:36 -0700", "%d/%b/%Y:%H:%M:%S %z"))', nanos('2000-10-10T20:55:36Z')],
    ['UnixNano(Time("2023-05-06T01:02:03.5Z", "%Y-%m-%dT%H:%M:%S.%LZ"))', nanos('2023-05-06T01:02:03.5Z')],
    ['UnixNano(Time("2023-07-06 12:02:03 am", "%F %r", "America/New_York"))', nanos('2023-07-06T04:02:03Z')],
    ['UnixNano(TruncateTime(time, Duration("168h")))', nanos('2023-11-13T00:00:00Z')],
    [
      '[Year(time), Month(time), Day(time), Weekday(time), Hour(time), Minute(time), Second(time), Nanosecond(time)]',
      [2023n, 11n, 14n, 2n, 22n, 13n, 20n, 123456789n],
    ],
    [
      '[UnixSeconds(time), UnixMilli(time), UnixMicro(time), Now() > time]',
      [1700000000n, 1700000000123n, 1700000000123456n, true],
    ],
    ['[Hours(Duration("1h30m")), Minutes(Duration("-90s")), Milliseconds(Duration("1999us"))]', [1.5, -1.5, 1n]],
    ['[Microseconds(Duration("1s")), Nanoseconds(Duration("1h1ns"))]', [1_000_000n, 3_600_000_000_001n]],
  ])('%s', (text, value) => expect(evaluate(text)).toEqual(value));

  it.each([
    ['ParseInt(body, 10)', 'not an integer'],
    ['Double(body)', 'not a number'],
    ['SHA256(attributes["i"])', 'expected a string but got an int'],
    ['Substring(body, 4, 5)', 'can not take 5 bytes at 4 from 8 bytes'],
    ['ParseJSON(body)', /^the text is not valid JSON$/],
    [`ParseJSON("${'['.repeat(200)}${']'.repeat(200)}")`, 'nested over 100 deep'],
    ['ParseKeyValue(body)', 'a pair has no "="'],
    ['ParseCSV(body, "a,b")', 'the row has 1 fields and the header 2'],
    ['Time("2023-02-30", "%F")', 'there is no such time'],
    ['Time(body, "%F")', 'does not have the form %F'],
  ])('%.40s fails', (text, message) => expect(() => evaluate(text)).toThrow(message));
});

describe('editors', () => {
  const s = 'hello wörld';
  const l = ['a', 'b', 3n];
  const m = { x: 1n, n: { y: 'z' } };
  const all = { s, i: 7n, l, m };

  it.each([
    ['set(attributes["s"], attributes["absent"])', { ...all, s: null }],
    ['set(attributes["new"], attributes["absent"])', { ...all, new: null }],
    ['set(attributes["s"], nil)', { ...all, s: null }],
    ['append(attributes["s"], "x", [1])', { ...all, s: [s, 'x', 1n] }],
    ['clear(attributes["m"])', { ...all, m: {} }],
    ['delete_index(attributes["l"], 0, 2)', { ...all, l: [3n] }],
    ['delete_key(attributes["m"], "n")', { ...all, m: { x: 1n } }],
    ['delete_matching_keys(attributes, "[il]")', { s, m }],
    ['keep_keys(attributes, ["s", "absent"])', { s }],
    ['keep_matching_keys(attributes, "(?i)L")', { l }],
    ['limit(attributes, 2, ["m", "absent"])', { s, m }],
    ['merge_maps(attributes, {"s": 1, "z": 2}, "insert")', { ...all, z: 2n }],
    ['merge_maps(attributes, {"s": 1, "z": 2}, "update")', { ...all, s: 1n }],
    ['merge_maps(attributes, attributes["m"], "upsert")', { ...all, ...m }],
    ['flatten(attributes)', { s, i: 7n, 'l.0': 'a', 'l.1': 'b', 'l.2': 3n, 'm.x': 1n, 'm.n.y': 'z' }],
    [
      'flatten(attributes, depth=1, resolve_conflicts=true)',
      { s, i: 7n, l: 'a', 'l.0': 'b', 'l.1': 3n, 'm.x': 1n, 'm.n': m.n },
    ],
    ['flatten(attributes["m"], "p")', { ...all, m: { 'p.x': 1n, 'p.n.y': 'z' } }],
    ['stringify_all(attributes["m"])', { ...all, m: { x: '1', n: '{"y":"z"}' } }],
    ['truncate_all(attributes, 8)', { ...all, s: 'hello w' }],
    ['truncate_all(attributes, 5, truncation_marker="..")', { ...all, s: 'hel..' }],
    ['replace_pattern(attributes["s"], "(l+)(?P<o>o?)", "<$1${o}>")', { ...all, s: 'he<llo> wör<l>d' }],
    ['replace_pattern(attributes["s"], "^(.)", "$1", ToUpperCase, "[%s]")', { ...all, s: '[H]ello wörld' }],
    ['replace_pattern(attributes["i"], "7", "x")', all],
    ['replace_all_patterns(attributes, "key", "^[si]$", "k.$0")', { 'k.s': s, 'k.i': 7n, l, m }],
    ['replace_all_patterns(attributes, "value", "[eo]", "*")', { ...all, s: 'h*ll* wörld' }],
    ['replace_match(attributes["s"], "[!a-g]?llo*{ld,xx}", "x")', { ...all, s: 'x' }],
    ['replace_match(attributes["s"], "h.llo*", "x")', all],
    ['replace_all_matches(attributes, "*o w*", "x")', { ...all, s: 'x' }],
  ])('%s', (text, attributes) => {
    const target = logTarget();
    compileStatement(text, 'log').run(target);
    expect(plain({ entries: target.log.attributes })).toEqual(attributes);
  });
});
