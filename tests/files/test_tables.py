"""Tables as people save them."""

from fractions import Fraction

import pytest

from pbverify.model.bias import BiasSet
from tests.files.files_samples import CHARGED, EDGES, PLAIN, costs, read, refusal

BODY = "".join(f"{u},{v},{cost}\n" for u, v, cost in EDGES)
CSV = "source,target,cost\n" + BODY
GERMAN = CSV.replace(",", ";").replace(".", ",")

SAME = {
    "clean": CSV,
    "utf-8 with a mark": CSV.encode("utf-8-sig"),
    "utf-16": CSV.encode("utf-16"),
    "utf-16 without a mark": CSV.encode("utf-16-be"),
    "utf-32": CSV.encode("utf-32"),
    "windows-1252": CSV.encode("cp1252"),
    "windows lines": CSV.replace("\n", "\r\n") + "\x1a",
    "old mac lines": CSV.replace("\n", "\r").rstrip(),
    "tabs": CSV.replace(",", "\t"),
    "bars": CSV.replace(",", "|"),
    "spaces": CSV.replace(",", "   "),
    "decimal commas": GERMAN,
    "excel's hint": "sep=;\n" + GERMAN,
    "decimal commas, no header": GERMAN.split("\n", 1)[1],
    "quoted decimal commas": "".join(f'{u},{v},"{c.replace(".", ",")}"\n' for u, v, c in EDGES),
    "other names": "From,TO,Weight (h)\n" + BODY,
    "unknown names": "von,nach,Kosten\n" + BODY,
    "unknown ends": "cost,task,next\n" + "".join(f"{c},{u},{v}\n" for u, v, c in EDGES),
    "reordered": "cost,to_node,from_node\n" + "".join(f"{c},{v},{u}\n" for u, v, c in EDGES),
    "index column": ",source,target,cost\n" + "".join(f"7,{u},{v},{c}\n" for u, v, c in EDGES),
    "numbered": "#,from,to,cost\n" + "".join(f"7,{u},{v},{c}\n" for u, v, c in EDGES),
    "no header": BODY,
    "title": "Costs from source to target, in hours,,\nSource: our own survey\n,,\n" + CSV,
    "title, no header": "My graph\n\n" + BODY,
    "title with from and to": "Tasks from Monday to Friday\n" + BODY,
    "credit": "Source: Eurostat\n" + CSV,
    "empty rows": "\n" + CSV.replace("\n", "\n,,\n \n"),
    "stray spaces": CSV.replace(",", " ,\u00a0").replace("\n", " \n "),
    "spaces around quotes": "".join(f' "{u}" , "{v}" , "{c}" \n' for u, v, c in EDGES),
    "trailing separators": CSV.replace("\n", ",,\n"),
    "header again": CSV.replace("b,t", "source,target,cost\nb,t"),
    "comments": "# the cost from source to target\n" + CSV + "#s,t,0\n# s,t,0\n# a, b, c, d, e\n",
    "edge list": "# a comment\n" + BODY.replace(",", " ").replace("12", "12 # the last"),
    "commented header": "# to from cost\n" + "".join(f"{v} {u} {c}\n" for u, v, c in EDGES),
    "arrows": "".join(f"{u} -> {v} {c}\n" for u, v, c in EDGES),
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_one_instance(tmp_path, form):
    for name in ("graph.csv", "graph.txt"):
        assert read(tmp_path, SAME[form], name) == PLAIN


def test_guesses_leave_a_note(tmp_path):
    assert read(tmp_path, CSV).graph.notes == ()
    assert "line 2 is not UTF-8" in read(tmp_path, SAME["windows-1252"]).graph.notes[0]
    assert "from 'von' to 'nach'" in read(tmp_path, SAME["unknown names"]).graph.notes[0]
    assert "title" in read(tmp_path, SAME["title, no header"]).graph.notes[0]
    assert "ignored: 'colour'" in read(tmp_path, "u,v,cost,colour\ns,t,1,red").graph.notes[0]
    assert "decimal point" in read(tmp_path, "s;t;1.125").graph.notes[0]


def test_fees_may_be_left_out(tmp_path):
    assert read(tmp_path, "source,target,cost,Fee\n" + BODY.replace("0.3", "0.3,3/2")) == CHARGED


@pytest.mark.parametrize(
    "text",
    [
        "# bias: 1/4..1/2,1\n# model = variable\n# reward: 9\n" + CSV,
        'Bias,"1/4..1/2,1",\nmodel,variable,\nreward,9,\n' + CSV,
        "u,v,cost,bias,model,reward\n" + BODY.replace("0.2", '0.2,"1/4..1/2,1",variable,9'),
    ],
)
def test_settings(tmp_path, text):
    instance = read(tmp_path, text)
    assert (instance.bias, instance.model, instance.reward) == (BiasSet.parse("1/4..1/2,1"), "variable", 9)


def test_settings_follow_the_decimal_comma(tmp_path):
    instance = read(tmp_path, "u;v;cost;bias;reward\ns;t;1,5;0,5;7,5\n")
    assert (instance.bias, instance.reward) == (BiasSet.parse("1/2"), Fraction(15, 2))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("s;t;1,125", {"s>t": "9/8"}),
        ("s;t;1.234,5", {"s>t": "2469/2"}),
        ('s,t,"1,234.5"', {"s>t": "2469/2"}),
        ("s;t;1 234", {"s>t": "1234"}),
        ("s\ta\t1,125\na\tt\t0,5", {"s>a": "9/8", "a>t": "1/2"}),
        ("u,v,1\nv,w,2", {"u>v": "1", "v>w": "2"}),
        ("1,2,3\n2,3,4", {"1>2": "3", "2>3": "4"}),
        ("#1,#2,3\n#2,#3,4", {"#1>#2": "3", "#2>#3": "4"}),
        ("NA,null,3", {"NA>null": "3"}),
        ("first task\tlast task\t3", {"first task>last task": "3"}),
        ('"first task" "last task" 3', {"first task>last task": "3"}),
        ("s\t\ta\t1\na\t\t\tt\t2", {"s>a": "1", "a>t": "2"}),
        ("u,v,label,weight\ns,t,1,2", {"s>t": "2"}),
        ("s,a,{'weight': 0.1}\na,t,{'weight': np.float64(0.2), 'é': [1]}", {"s>a": "1/10", "a>t": "1/5"}),
        (
            "s a {'é': 'x', 'cost': Fraction(1, 3)}\na t {'cost': Decimal('0.5')}",
            {"s>a": "1/3", "a>t": "1/2"},
        ),
    ],
)
def test_costs(tmp_path, text, expected):
    assert costs(read(tmp_path, text)) == expected


def test_a_column_named_by_the_caller(tmp_path):
    assert costs(read(tmp_path, "u,v,cost,Hours\ns,t,1,2", cost="hours")) == {"s>t": "2"}
    assert "no header" in refusal(tmp_path, BODY, cost="hours")
    assert "no edge has 'hours'" in refusal(tmp_path, CSV, cost="hours")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("s a\na t", "line 1: the cost of s -> a is missing"),
        ("s,a\na,t,1", "line 1: the cost of s -> a is missing"),
        ("s,a,n/a\na,t,1", "line 1: the cost of s -> a is 'n/a'"),
        ("s,a,1\n\na,t,-1", "line 3: the cost of a -> t is negative"),
        ('u,v,cost,note\ns,a,1,"two\nlines"\na,t,x', "line 4: the cost of a -> t is 'x'"),
        ("u\tv\tcost\tfee\ns\ta\t\t1\na\tt\t2", "line 2: the cost of s -> a is missing"),
        ("source,target\ns,t", "line 1: the cost is missing"),
        ("source,target,hours\ns,t,1", "name one of 'hours' with --cost"),
        ("source,target,cost\n", "no edges"),
        (CSV + "Total,,12.6", "line 6: a node's name is missing"),
        (CSV + "s,t,1,5", "line 6: 4 cells under a header of 3; a decimal comma"),
        ("source,target,cost,,\ns,t,1,5,", "line 2: 4 cells"),
        ("s,t,1,5", "line 1: 4 cells need a header"),
        ('s,t,"1,234"', "line 1: '1,234' could be 1234 or 1.234"),
        ("s;a;0,5\na;t;1.234", "line 2: '1.234' could be 1234 or 1.234"),
        ("s;a;1,125\na;t;1.234", "line 2: '1.234' could be"),
        ("s;a;0.5\na;t;1,234", "line 2: '1,234' could be"),
        ('u,v,cost,note\ns,a,1,"open\na,t,1,x', "line 2: a quote is not closed"),
        ("s,x,1\n" + CSV, "line 1: this looks like an edge, but the header is on line 2"),
        ("u,v,cost,fees\ns,t,1,1", "line 1: 'fees' is not read: write 'fee'"),
        ("u,v,cost,biases\ns,t,1,1", "line 1: 'biases' is not read"),
        ("u,v,cost,cost\ns,t,1,2", "line 1: both 'cost' and 'cost'"),
        ("from,to,end,cost\ns,t,x,2", "line 1: an edge's end could be any of 'to', 'end'"),
        ("u,v,cost,reward\ns,a,1,5\na,t,1,6", "line 3: the reward is given a second time"),
        ("# biases: 1/2\n" + CSV, "'biases' is not read"),
        ("Edge cost list\n1 2 3", "line 1: a title or a header?"),
        pytest.param("s,t,n/a\n" + "a,b,1\n" * 300 + "s,a,1\nb,t,1", "line 1: this names a node", id="late"),
        ("s,s,1", "line 1: the graph has a cycle: s -> s"),
        ("s a {}\na t {'weight': 1}", "line 1: the cost of s -> a is missing"),
        ("s a {'weight': 1}\na t {'weight': print(1)}", "line 2: the cost of a -> t is 'print(1)'"),
        ("s a {'weight': 1}\na t {'weight' 1}", "line 2: \"a t {'weight' 1}\" is not like"),
    ],
)
def test_refusals(tmp_path, text, message):
    assert message in refusal(tmp_path, text)
