"""Programs whose size or work is a parameter: N stands for it, and # for a line's number."""

ONE_LINERS: dict[str, str] = {
    "ega": "println(+(1, 2));\n",
    "pg0": 'print(1 + 2 + "\\n")\n',
    "edify": 'ui_print("3");\n',
    "ego": "fmt.Println(1 + 2)\n",
    "emu": '<$ print 1 + 2, "\\n" $>\n',
}

# A head, and a piece that is repeated until the file is large enough.
LARGE_SOURCES: dict[str, tuple[str, str]] = {
    "ega": (
        "set(total, 0);\n",
        'define(step#, (set(v#, +(*(total, 3), #)), if(>(v#, 100), set(total, %(v#, 97)),\n'
        '    set(total, +(total, len("text #"))))));\nstep#;\n',
    ),
    "pg0": (
        "total = 0\n",
        "function step#(a, b) {\n\tvar v = a * 3 + b\n\tif (v > 100) { return v % 97 }\n"
        '\treturn a + length("text #")\n}\ntotal = step#(total, #)\n',
    ),
    "edify": (
        "",
        'if is_substring("x#", "a" + "b#") || "c" == "d" then\n'
        '  ui_print("found #");\nelse\n  assert(less_than_int(0, "1#"));\nendif;\n',
    ),
    "ego": (
        "total := 0\n",
        "func step#(a, b int) int {\n\tv := a*3 + b\n\tif v > 100 {\n\t\treturn v % 97\n\t}\n"
        '\treturn a + len("text #")\n}\ntotal = step#(total, #)\n',
    ),
    "emu": (
        "<$ int total = 0;\n",
        "func step#\n\tlocal int v = $0 * 3 + $1;\n\tif v gt 100\n\t\tretnow v / 97;\n\tendif\n"
        'return $0 + (instr "text #", "t")\ntotal = (step# total, #);\n',
    ),
}

# Name, dialect, the smaller N, and the program.
GROWTH: list[tuple[str, str, int, str]] = [
    ("append to a string", "ega", 500_000, 'set(s, ""); for(i, 1, N, set(s, cat(s, "xy"))); len(s)'),
    ("append to a string", "pg0", 500_000,
     'a[0] = ""\nfunction add() { a[0] += "é" }\nwhile (length(a[0]) < N) { add() }'),
    ("append to a string", "ego", 500_000, 's := {t: ""}\nfor i := range N { s.t = s.t + "xy" }'),
    ("append to a string", "emu", 500_000, '<$ str s; for int i = 0, i < N, i += 1; s += "xy"; loop'),
    ("append to an array", "ega", 300_000, "set(a, {}); len(for(i, 1, N, set(a, cat(a, {i}))))"),
    ("append to an array", "pg0", 300_000,
     "a = {}\nfunction add(x) { a += {x + 0} }\nfor (i = 0; i < N; i++) { add(i) }"),
    ("append to an array", "ego", 300_000, "a := []int{}\nfor i := range N { a = append(a, i) }"),
    ("append to a field", "ego", 300_000,
     "type S struct { a []int }\nfunc (s *S) Add(x int) { s.a = append(s.a, x) }\n"
     "s := &S{}\nfor i := range N { s.Add(i) }"),
    ("element writes", "ega", 300_000,
     "set(a, {}); for(i, 1, N, set(a, cat(a, {0}))); for(i, 0, -(N, 1), at(a, i, i))"),
    ("element writes", "pg0", 300_000, "var a\nfor (i = 0; i < N; i++) { a[i % 3][i] = i }"),
    ("element writes", "emu", 300_000, "<$ int array a; for int i = 0, i < N, i += 1; a[i] = i; loop"),
    ("keyed look-up", "pg0", 20_000,
     'var a\nfor (k = 0; k < 10; k++) { for (i = 0; i < N; i++) { a["k" + i] += 1 } }'),
    ("keyed look-up", "ego", 20_000,
     'm := map[string]int{}\nfor k := range 10 { for i := range N { m["k"+string(i)] = k } }'),
    ("pass and return an array", "pg0", 300_000,
     "function put(list, k) { list[k] = length(list); return list }\n"
     "function peek(list, k) { return list[k] }\n"
     "a = {}\nfor (i = 0; i < N; i++) { a = put(a, i); peek(a, i) }"),
    ("index non-ASCII text", "pg0", 300_000,
     's = ""\nfor (i = 0; i < N; i++) { s += "é" }\nfor (i = 0; i < N; i++) { code(s, N - i) }'),
    ("index non-ASCII text", "ego", 300_000,
     's := strings.Repeat("é", N)\nfor i := range N { _ = s[i : i+1] }'),
]

MEMORY: dict[str, str] = {
    "100,000 goroutines waiting at once":
        "var started, done sync.WaitGroup\ngate := make(chan)\n"
        "for i := range 100000 {\n\tstarted.Add(1)\n\tdone.Add(1)\n"
        "\tgo func() { started.Done(); <-gate; done.Done() }()\n}\n"
        "started.Wait()\nclose(gate)\ndone.Wait()\n",
    "3,000,000 self-referring maps, dropped":
        'for i := range 3000000 {\n\tm := map[string]any{"n": i}\n\tm["self"] = m\n}\n',
}
