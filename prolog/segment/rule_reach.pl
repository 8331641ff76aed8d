:- module(rule_reach,
          [ rule_facts/3,               % +Head, +Body, -Facts
            run_edge/2,                 % +Head, -Side
            listed_choice/2,            % ?Head, +Body
            subpatterns/3               % +Pattern, -Parts, -When
          ]).
:- encoding(utf8).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs)).
:- use_module(library(prolog_code)).

/** <module> Where a user's rule can match, and which symbols it needs

Posting all text to the CHR store would be slow, so Python posts only windows around _anchors_. An
anchor is something that every match of a rule contains, and that is quick to search for. This
module reads a rule and describes it by these facts:

  - anchor(Kind, Text, Before, After). Kind is `text` for the characters Text, `number` or `latin`
    for such a symbol, `doubled` for the same character twice, or `anywhere` if the rule has no
    anchor. Before and After are its reach: how many units the match can extend beyond the anchor,
    or -1 for the whole sentence. A unit is a character, or a run that is never cut, such as 3.5.
  - posts(What): the rule needs the symbols `number` or `latin`, every candidate word (`words`), or
    the dictionary's words with their tags (`tagged`).
  - names(Word): the rule needs word(Word) wherever that text occurs.

For example, `[第], number, [号,线] ::> join` gives anchor(text, 号线, 4, 0) and posts(number). A
rule with alternatives has an anchor for each.

To find the anchor, a head is first flattened to a list of _items_:

  - char(Char): this character;
  - any(Variable): any one character;
  - skip(Most): up to so many characters, from a gap such as `1...3`;
  - run(Kind): a `number` or a `latin` word;
  - unbounded: anything whose length is not known;
  - user_symbol: a symbol that the user's own rules build.
*/

%!  rule_facts(+Head, +Body, -Facts) is det.
%
%   Facts is the sorted set of the facts above, for a grammar rule with this Head and Body.
rule_facts(Head, Body, Facts) :-
    findall(Fact, rule_fact(Head, Body, Fact), Found),
    sort(Found, Facts).

rule_fact(Head, Body, Anchor) :-
    listed_choice(Head, Body),
    phrase(items(Head), Items),
    % A rule with a user's symbol needs no anchor. The rule that builds the symbol has more than
    % actions in its body, so its whole sentence is posted anyway.
    \+ memberchk(user_symbol, Items),
    (   anchor(Items, Kind, Text, Before, After)
    ;   % A window runs past the end of a sentence only if the punctuation there is an anchor.
        append(Before, [char(Text)|After], Items),
        memberchk(Text, ['。', '!', '?']),
        Kind = text
    ),
    (   only_actions(Body),
        \+ memberchk(unbounded, Items)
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
%   The outermost element of Head at this Side, `start` or `end`, can be `number` or `latin`, with
%   no context beyond it. Python drops a match whose edge there lies inside a unit, such as a URL.
run_edge(Head, start) :-
    Head \= '-\\'(_, _),
    once(( phrase(items(Head), Items), Items = [run(_)|_] )).
run_edge(Head, end) :-
    Head \= '/-'(_, _),
    Head \= '-\\'(_, '/-'(_, _)),
    once(( phrase(items(Head), Items), last(Items, run(_)) )).

%!  listed_choice(?Head, +Body) is nondet.
%
%   If the guard confines a variable of Head to a list of atoms, as memberchk(X, [赵, 钱]) does,
%   this binds it to each in turn, so that they can be anchors. Otherwise it succeeds once.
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
%   The items of Pattern. There is one solution for each choice among its alternatives and its
%   optional elements.
items(Pattern) --> { var(Pattern) }, !, [unbounded].
items((P, Q)) --> !, items(P), items(Q).
items('-\\'(P, Q)) --> !, items(P), items(Q).
items('/-'(P, Q)) --> !, items(P), items(Q).
items((P ; Q)) --> !, ( items(P) ; items(Q) ).
items(optional(P)) --> !, ( items(P) ; [] ).
items(optional(P, _)) --> !, ( items(P) ; [] ).
items('!'(P)) --> !, items(P).
items('#'(P, _)) --> !, items(P).
items(P:_) --> !, items(P), [unbounded].
items('$$'(P, Q)) --> !, items(P), [unbounded], items(Q).
items(Tokens) --> { is_list(Tokens) }, !, foldl(token, Tokens).
items(token(Token)) --> !, token(Token).
items(word(Word)) --> { atom(Word) }, !, { atom_chars(Word, Chars) }, foldl(token, Chars).
items(word(Word, _)) --> !, items(word(Word)).
items(Run) --> { Run == number ; Run == latin }, !, [run(Run)].
items('...'(_, Most)) --> { integer(Most) }, !, [skip(Most)].
items('...'(Length)) --> { integer(Length) }, !, [skip(Length)].
items(Pattern) --> { is_unbounded(Pattern) }, !, [unbounded].
items(_) --> [user_symbol].

token(Token) --> ( { atom(Token) } -> [char(Token)] ; [any(Token)] ).

is_unbounded(word(_)).
is_unbounded(all).
is_unbounded({_}).
is_unbounded(Gap) :- functor(Gap, '...', _).

%!  anchor(+Items, -Kind, -Text, -Before, -After) is det.
%
%   Chooses the anchor, and gives the items Before and After it. It is the longest run of fixed
%   characters, which is likely to be the rarest, or else a doubled character, or else a run.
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

% The Items span at most this many Units.
reach(Items, Units) :-
    foldl(add_width, Items, 0, Units).

add_width(char(_), Sum0, Sum) :- Sum is Sum0 + 1.
add_width(any(_), Sum0, Sum) :- Sum is Sum0 + 1.
% The cap is arbitrary. It only keeps an absurdly long gap from giving a huge number.
add_width(skip(Width), Sum0, Sum) :- Sum is Sum0 + max(0, min(Width, 1000000)).
% A number is nearly always one unit, but in `v1,000` it spans three.
add_width(run(_), Sum0, Sum) :- Sum is Sum0 + 3.

% A body that does anything else may build a symbol for another rule, whose reach is not known.
only_actions(Body) :- var(Body), !, fail.
only_actions('|'(_, Body)) :- !, only_actions(Body).
only_actions((P, Q)) :- !, only_actions(P), only_actions(Q).
only_actions(Action) :- memberchk(Action, [join, join(_), split, prefer(_)]).

%!  subpatterns(+Pattern, -Parts, -When) is semidet.
%
%   Pattern is an operator of the notation applied to Parts. When is `sometimes` if a match
%   may lack a part, as with `optional` and `;`, and otherwise `always`.
subpatterns(Pattern, Parts, When) :-
    compound(Pattern),
    compound_name_arguments(Pattern, Name, Arguments),
    (   memberchk(Name, [',', '-\\', '/-', '$$', \, !])
    ->  Parts-When = Arguments-always
    ;   memberchk(Name, [;, ->, '|'])
    ->  Parts-When = Arguments-sometimes
    ;   memberchk(Name-When, [(:)-always, (#)-always, optional-sometimes]),
        Arguments = [Part|_],
        Parts = [Part]
    ).
