:- module(rule_reach,
          [ rule_facts/3,               % +Head, +Body, -Facts
            run_edge/2,                 % +Head, -Side
            listed_choice/2             % ?Head, +Body
          ]).
:- encoding(utf8).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs)).
:- use_module(library(prolog_code)).

/** <module> Where a user's rule can fire

Characters are posted only near the places where some rule can fire. This module reads from a rule
what Python needs to find those places:

  - anchor(Kind, Text, Before, After): every match holds the Text (Kind is `text`), a `number`,
    a `latin` word or a `doubled` character, or there is no telling (`anywhere`). Before and After
    say how many units the match can reach beyond that, or are -1 for the whole sentence.
  - posts(What): the rule needs `number`, `latin`, every candidate word (`words`), or the
    dictionary's words with their tags (`tagged`).
  - names(Word): the rule needs this word.

A head is first flattened to a list of items: char(C), any(Variable), wide(Units), run(Kind), `open`
for anything of unknown reach, and `own` for a symbol of the user's.
*/

%!  rule_facts(+Head, +Body, -Facts) is det.
rule_facts(Head, Body, Facts) :-
    findall(Fact, rule_fact(Head, Body, Fact), Found),
    sort(Found, Facts).

rule_fact(Head, Body, Anchor) :-
    listed_choice(Head, Body),
    phrase(items(Head), Items),
    % A user's symbol exists only in sentences that are already posted for the rule that made it.
    \+ memberchk(own, Items),
    (   anchor(Items, Kind, Text, Before, After)
    ;   % Python lets a window run on past the end of a sentence only at such an anchor.
        append(Before, [char(Text)|After], Items),
        memberchk(Text, ['。', '!', '?']),
        Kind = text
    ),
    (   only_actions(Body),
        \+ memberchk(open, Items)
    ->  reach(Before, Left),
        reach(After, Right),
        Anchor = anchor(Kind, Text, Left, Right)
    ;   Anchor = anchor(Kind, Text, -1, -1)
    ).
rule_fact(Head, Body, Fact) :-
    listed_choice(Head, Body),
    sub_term(Symbol, Head),
    nonvar(Symbol),
    symbol_fact(Symbol, Fact).

symbol_fact(number, posts(number)).
symbol_fact(latin, posts(latin)).
symbol_fact(word(_, _), posts(tagged)).
symbol_fact(word(Word), Fact) :-
    (   atom(Word)
    ->  Fact = names(Word)
    ;   Fact = posts(words)
    ).

%!  run_edge(+Head, -Side) is nondet.
%
%   At this Side, `start` or `end`, the head ends in `number` or `latin` and has no context.
run_edge(Head, start) :-
    Head \= '-\\'(_, _),
    once(( phrase(items(Head), Items), Items = [run(_)|_] )).
run_edge(Head, end) :-
    Head \= '/-'(_, _),
    Head \= '-\\'(_, '/-'(_, _)),
    once(( phrase(items(Head), Items), last(Items, run(_)) )).

%!  listed_choice(?Head, +Body) is nondet.
%
%   Where the guard confines a variable of the head to a list, the rule is read once for each member.
listed_choice(Head, Body) :-
    (   nonvar(Body),
        Body = '|'(Guard, _),
        comma_list(Guard, Goals),
        member(Goal, Goals),
        compound(Goal),
        Goal =.. [Test, Variable, Options],
        memberchk(Test, [member, memberchk]),
        var(Variable),
        sub_var(Variable, Head),
        is_list(Options),
        maplist(atom, Options)
    ->  member(Variable, Options)
    ;   true
    ).

%!  items(+Pattern)// is nondet.
%
%   There is one solution for each choice among contexts and optional elements.
items(Pattern) --> { var(Pattern) }, !, [open].
items((P, Q)) --> !, items(P), items(Q).
items('-\\'(P, Q)) --> !, items(P), items(Q).
items('/-'(P, Q)) --> !, items(P), items(Q).
items((P ; Q)) --> !, ( items(P) ; items(Q) ).
items(optional(P)) --> !, ( items(P) ; [] ).
items(optional(P, _)) --> !, ( items(P) ; [] ).
items('!'(P)) --> !, items(P).
items('#'(P, _)) --> !, items(P).
items(P:_) --> !, items(P), [open].
items('$$'(P, Q)) --> !, items(P), [open], items(Q).
items(Tokens) --> { is_list(Tokens) }, !, foldl(token, Tokens).
items(token(Token)) --> !, token(Token).
items(word(Word)) --> { atom(Word) }, !, { atom_chars(Word, Chars) }, foldl(token, Chars).
items(word(Word, _)) --> !, items(word(Word)).
items(Run) --> { Run == number ; Run == latin }, !, [run(Run)].
items('...'(_, Most)) --> { integer(Most) }, !, [wide(Most)].
items('...'(Length)) --> { integer(Length) }, !, [wide(Length)].
items(Pattern) --> { of_unknown_reach(Pattern) }, !, [open].
items(_) --> [own].

token(Token) --> ( { atom(Token) } -> [char(Token)] ; [any(Token)] ).

of_unknown_reach(word(_)).
of_unknown_reach(all).
of_unknown_reach({_}).
of_unknown_reach(Gap) :- functor(Gap, '...', _).

%!  anchor(+Items, -Kind, -Text, -Before, -After) is det.
%
%   The anchor is the longest run of fixed characters, which is likely to be the rarest.
anchor(Items, text, Text, Before, After) :-
    findall(Length-found(Chars, Left, Right),
            ( append(Left, Rest, Items),
              leading_chars(Rest, Chars, Right),
              length(Chars, Length),
              Length > 0
            ),
            Runs),
    sort(1, @>=, Runs, [_-found(Longest, Before, After)|_]),
    !,
    atomic_list_concat(Longest, Text).
anchor(Items, doubled, '', Before, After) :-
    append(Before, [any(First), any(Second)|After], Items),
    First == Second,
    !.
anchor(Items, Kind, '', Before, After) :-
    append(Before, [run(Kind)|After], Items),
    !.
anchor(_, anywhere, '', [], []).

leading_chars([char(Char)|Items], [Char|Chars], Rest) :-
    !,
    leading_chars(Items, Chars, Rest).
leading_chars(Rest, [], Rest).

reach(Items, Units) :-
    foldl(add_width, Items, 0, Units).

add_width(char(_), Sum0, Sum) :- Sum is Sum0 + 1.
add_width(any(_), Sum0, Sum) :- Sum is Sum0 + 1.
add_width(wide(Width), Sum0, Sum) :- Sum is Sum0 + max(0, min(Width, 1000000)).
% A number is nearly always one unit, but in `v1,000` it spans three.
add_width(run(_), Sum0, Sum) :- Sum is Sum0 + 3.

only_actions(Body) :- var(Body), !, fail.
only_actions('|'(_, Body)) :- !, only_actions(Body).
only_actions((P, Q)) :- !, only_actions(P), only_actions(Q).
only_actions(Action) :- memberchk(Action, [join, join(_), split, prefer(_)]).
