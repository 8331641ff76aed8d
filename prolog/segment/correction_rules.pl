:- module(correction_rules,
          [ correction_facts/3          % +Term, +Line, -Facts
          ]).
:- autoload(library(chrg/diagnostics), [named_copy/2]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(solution_sequences)).
:- use_module(library(segment/rule_folding), [fold_char/2]).

/** <module> Correction rules, turned into facts as they load

A correction rule changes the tag of one character, its target. It is written in CHRG notation, but
is not compiled to CHR: it becomes facts, which grammars/corrections.chrg interprets. A rule with
gaps or alternatives is expanded into _variants_, one for each way in which it can match. So

    tag(-) /- 0...1, [台] ::> retag(end).

has a variant with 台 at offset 1 from the target, and another with 台 at offset 2. Each gives

  - correction(Variant, Tests, Action). Tests is a list of Offset-Conditions, with offset 0 first.
    A condition is character(Code), with a folded code point, tag(Tag) or within(Kind). Action is
    retag(Tag) or also(Tag, Weight).
  - correction_origin(Variant, Rule, Line). Variant and Rule are numbers that rise in file order.

A fact start_tag(Tag, NewTag) becomes correction_start(Line, Tag, NewTag), with '' for any tag.

While a head is being expanded, its conditions are one flat list of Offset-Condition.
*/

% These two must agree with chrg_py/segmenter/corrections/character_tags.py.
max_reach(12).          % characters to either side of the target
word_kinds([known, rare, unknown, number, latin, other]).

% An arbitrary limit, which stops a rule with many gaps from expanding into a huge table.
max_variants(256).

%!  correction_facts(+Term, +Line, -Facts) is det.
%
%   Facts replace Term, which was read at this Line of a file of correction rules.
%
%   @throws chrg_problem(Message) if Term is neither a valid correction rule nor a start_tag fact.
correction_facts(Term, _, _) :-
    var(Term),
    !,
    problem(not_a_rule).
correction_facts(end_of_CHRG_source, _, []) :- !.
correction_facts(start_tag(Old, New), Line, [correction_start(Line, Tag, NewTag)]) :-
    !,
    no_named_variable(Old),
    ( var(Old) -> Tag = '' ; tag_name(Old, Tag) ),
    tag_name(New, NewTag),
    ( memberchk(NewTag, [-, ' ']) -> problem(start_tag) ; true ).
correction_facts('@@'(_, Rule), Line, Facts) :-
    !,
    correction_facts(Rule, Line, Facts).
correction_facts('::>'(Head, Body), Line, Facts) :-
    !,
    action(Body, Action),
    no_named_variable(Head),
    variants(Head, Variants),
    flag(correction_rule, Rule, Rule + 1),
    foldl(variant_facts(Rule, Line, Action), Variants, Facts, []).
correction_facts(_, _, _) :-
    problem(not_a_rule).

% Only `_` is allowed. A forgotten quote, as in tag(NOUN), would otherwise match every tag.
no_named_variable(Term) :-
    named_copy(Term, Named),
    (   sub_term('$VAR'(Name), Named), Name \== '_'
    ->  problem(variable)
    ;   true
    ).

variant_facts(Rule, Line, Action, Tests) -->
    { flag(correction_variant, Variant, Variant + 1) },
    [correction(Variant, Tests, Action), correction_origin(Variant, Rule, Line)].

%!  action(+Body, -Action) is det.
%
%   Action is the checked Body of a rule, with its tag as an atom. An optional rule that is written
%   without a weight gets 0.5, the middle of the range.
action(Body, _) :- var(Body), !, problem(body).
action(retag(Name), retag(Tag)) :- !, given_tag(Name, Tag).
action(also(Name), Action) :- !, action(also(Name, 0.5), Action).
action(also(Name, Weight), also(Tag, Float)) :-
    !,
    given_tag(Name, Tag),
    ( number(Weight), Weight > 0, Weight < 1 -> Float is float(Weight) ; problem(weight) ).
action(Body, _) :-
    sub_term(Action, Body),
    callable(Action),
    functor(Action, Name, _),
    memberchk(Name, [join, split, prefer]),
    !,
    problem(written_rule(Name)).
action(_, _) :-
    problem(body).

% No rule may give the tag ' ', which is that of the padding around a text.
given_tag(Name, Tag) :-
    tag_name(Name, Tag),
    ( Tag == ' ' -> problem(tag) ; true ).

tag_name(Name, Tag) :-
    (   atomic(Name), format(atom(Tag), '~w', [Name]), Tag \== ''
    ->  true
    ;   problem(tag)
    ).

%!  variants(+Head, -Variants) is det.
%
%   Variants has a list of tests for each distinct way in which Head can match.
variants(Head, Variants) :-
    max_variants(Most),
    Limit is Most + 1,
    findall(Conditions, limit(Limit, head(Head, Conditions)), Found),
    ( length(Found, Limit) -> problem(variants(Most)) ; true ),
    maplist(sort, Found, Ordered),
    sort(Ordered, Distinct),
    convlist(tests, Distinct, Variants),
    ( Variants == [] -> problem(never) ; true ).

%!  head(+Head, -Conditions) is nondet.
%
%   Conditions are those of one way to match Head, which is `Left -\ Core /- Right` with either
%   context optional. The core is the target: it spans one character, and must name its tag.
head(Head, Conditions) :-
    ( nonvar(Head), Head = '-\\'(Left, Rest) -> true ; Left = [], Rest = Head ),
    ( nonvar(Rest), Rest = '/-'(Core, Right) -> true ; Right = [], Core = Rest ),
    phrase(pattern(Core, 0, Width), Own),
    ( Width =:= 1, memberchk(0-tag(Tag), Own), Tag \== ' ' -> true ; problem(core) ),
    context(Left, Length, Before),
    context(Right, _, After),
    Start is -Length,
    foldl(shifted(Start), Before, Conditions, Later),
    foldl(shifted(1), After, Later, Own).

%!  context(+Pattern, -Length, -Conditions) is nondet.
%
%   Pattern can span Length characters, under Conditions whose offsets count from its own start.
context(Pattern, Length, Conditions) :-
    phrase(pattern(Pattern, 0, Length), Conditions),
    ( memberchk(_-within(_), Conditions) -> problem(within) ; true ),
    max_reach(Reach),
    ( Length > Reach -> problem(reach(Reach)) ; true ).

shifted(Distance, Offset-Condition) -->
    { Shifted is Offset + Distance },
    [Shifted-Condition].

%!  pattern(+Pattern, +Start, ?End)// is nondet.
%
%   The conditions under which Pattern spans the characters from offset Start up to End.
pattern(Pattern, _, _) --> { var(Pattern) }, !, { problem(head) }.
pattern((P, Q), Start, End) -->
    !,
    pattern(P, Start, Middle),
    pattern(Q, Middle, End).
pattern((P ; Q), Start, End) -->
    !,
    ( pattern(P, Start, End) ; pattern(Q, Start, End) ).
pattern('$$'(P, Q), Start, End) -->
    !,
    pattern(P, Start, End),
    pattern(Q, Start, End).
pattern(tag(Name), Start, End) -->
    !,
    { succ(Start, End) },
    ( { var(Name) } -> [] ; { tag_name(Name, Tag) }, [Start-tag(Tag)] ).
pattern(within(Kind), Start, End) -->
    !,
    { succ(Start, End),
      word_kinds(Kinds),
      ( atom(Kind), memberchk(Kind, Kinds) -> true ; problem(within) )
    },
    [Start-within(Kind)].
pattern(Gap, Start, End) -->
    { gap(Gap, Shortest, Longest) },
    !,
    { max_reach(Reach),
      % A gap may grow to one character beyond the limit, so that context/3 can refuse it. If `$$`
      % has already fixed End, a gap without bounds is harmless.
      First is Start + Shortest,
      Last is max(First, min(Start + Longest, Reach + 1)),
      between(First, Last, End)
    }.
pattern(Terminals, Start, End) -->
    { terminals(Terminals, Chars) },
    !,
    characters(Chars, Start, End).
pattern(_, _, _) --> { problem(head) }.

%!  gap(+Pattern, -Shortest, -Longest) is semidet.
%
%   Pattern is a gap in the CHRG sense: `...`, `...N` or `M...N`, which match any characters.
gap('...', 0, Reach) :- max_reach(Longest), succ(Longest, Reach).
gap('...'(Length), Length, Length) :- integer(Length), Length >= 0.
gap('...'(Shortest, Longest), Shortest, Longest) :-
    integer(Shortest), integer(Longest), between(0, Longest, Shortest).

% As in `join` and `split` rules, "把手" and [把手] mean [把,手], and [3] means ['3'].
terminals(Text, Chars) :-
    string(Text),
    !,
    string_chars(Text, Chars).
terminals(Terminals, Chars) :-
    is_list(Terminals),
    maplist(terminal, Terminals, Nested),
    append(Nested, Chars).

terminal(Any, [Any]) :- var(Any), !.
terminal(Text, Chars) :- atomic(Text), atom_chars(Text, Chars).

characters([], End, End) --> [].
characters([Char|Chars], Start, End) -->
    (   { var(Char) }
    ->  []
    ;   { fold_char(Char, Folded), char_code(Folded, Code) },
        [Start-character(Code)]
    ),
    { succ(Start, Next) },
    characters(Chars, Next, End).

%!  tests(+SortedConditions, -Tests) is semidet.
%
%   Tests groups the conditions by offset, with the target's first. Fails if two of them contradict
%   each other, by asking for different characters, tags or kinds of word at one offset.
tests(Conditions, [0-Own|Others]) :-
    \+ ( nextto(At-One, At-Other, Conditions), functor(One, Name, 1), functor(Other, Name, 1) ),
    group_pairs_by_key(Conditions, Tests),
    selectchk(0-Own, Tests, Others).

%!  problem(+Problem)
%
%   Throws the message for Problem. The translator adds the file and the line.
problem(Problem) :-
    wording(Problem, Parts),
    atomic_list_concat(Parts, Message),
    throw(chrg_problem(Message)).

wording(not_a_rule,
        [ 'A file of correction rules holds only start_tag facts and rules such as ',
          '`[新] $$ tag(-) /- [世] ::> retag(end).` Put anything else in a file of its own.' ]).
wording(written_rule(Name),
        [ 'A `', Name, '` rule cannot stand among correction rules. Move it to a file of its own, ',
          'and give both files as rules. It then outranks every correction.' ]).
wording(body, ['A correction rule ends in retag(Tag) or also(Tag, Weight), and has no guard.']).
wording(weight, ['The weight in also(Tag, Weight) is a number above 0 and below 1.']).
wording(tag, ['A tag is one name, as in retag(n). Quote one with a capital: retag(\'NOUN\').']).
wording(start_tag, ['start_tag gives a word its tag, which cannot be - or a space.']).
wording(variable,
        [ 'A correction rule takes no variable but `_`. ',
          'Quote a capital letter or a tag that begins with one: [\'A\'], tag(\'NOUN\').' ]).
wording(head,
        [ 'The head of a correction rule is made of characters such as [新], of tag(Tag), ',
          'and of gaps such as 0...3.' ]).
wording(core,
        [ 'A correction rule changes one character, and names its tag: `[新] $$ tag(-)` or ',
          '`tag(-)`. Put its neighbours in the contexts, before -\\ and after /-.' ]).
wording(within,
        [ 'within(Kind) belongs in the core, as in `tag(-) $$ within(unknown)`. The kinds are ',
          Names, '.' ]) :-
    word_kinds(Kinds),
    atomic_list_concat(Kinds, ', ', Names).
wording(reach(Reach),
        [ 'A correction rule sees at most ', Reach, ' characters to either side. ',
          'Shorten the context, and give a gap its limits, as in 0...3.' ]).
wording(variants(Most), ['This rule can match in over ', Most, ' ways. Give it fewer gaps.']).
wording(never,
        [ 'This rule can never match. The two sides of $$ must be equally long, ',
          'and can ask for only one character and one tag at each offset.' ]).
