:- module(chrg_shorthand,
          [ expand_shorthand/2          % +Term, -Terms
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [occurrences_of_var/3]).
:- use_module(operators).
:- use_module(state).
:- use_module(diagnostics).
:- use_module(declarations, [new_name/2]).
:- use_module(goal_terms).

/** <module> Rewriting the shorthands of a head into the original notation

A *shorthand* is a pattern that Christiansen's notation lacks. A rule that has one is replaced with
rules that have none, and any other rule is left exactly as it is.

  - `(P ; Q)` anywhere in a head, and `optional(P)` in a context, give a copy of the rule for each
    choice.
  - `one_of(Value, [a, b=2])` gives a copy with `[a]` and Value = a, and one with `[b]` and
    Value = 2. Value may be left out.
  - `text(Text, P)` becomes `P:(I,J)`, with a goal before the guard that finds the text from I to J.
  - `some(P)` and `some(P, Least, Most)` become a new symbol that counts repetitions of P:

        P ::> 'some#1'(1).
        'some#1'(Before), P ::> Count is Before + 1, Count =< Most | 'some#1'(Count).

A grammar that declares a symbol named like a shorthand, such as text/2, means that symbol.
*/

% The most copies that one rule may stand for. The limit is arbitrary.
most_copies(200_000).

%!  expand_shorthand(+Term, -Terms) is det.
%
%   Terms are rules and declarations without shorthands that mean the same as Term. Problems are
%   noted, and a rule that has one is left out.

expand_shorthand(Term, Terms) :-
    (   rule_head(Term, Head, _, _, [], _),
        head_has_shorthand(Head)
    ->  (   phrase(expanded_rule(Term), Terms0)
        ->  Terms = Terms0
        ;   Terms = []
        )
    ;   Terms = [Term]
    ).

%!  rule_head(+Rule, -Head, -Arrow, ?NewHead, +Goals, -NewRule) is semidet.
%
%   Rule is a grammar rule. NewRule is the same with NewHead, and with Goals before its guard.

rule_head(Rule, Head, Arrow, NewHead, Goals, NewRule) :-
    compound(Rule),
    compound_name_arguments(Rule, Operator, [Left, Right]),
    (   memberchk(Operator, [(@@), (@)])
    ->  rule_head(Right, Head, Arrow, NewHead, Goals, NewRight),
        NewRule =.. [Operator, Left, NewRight]
    ;   memberchk(Operator, [(gpragma), (pragma)])
    ->  rule_head(Left, Head, Arrow, NewHead, Goals, NewLeft),
        NewRule =.. [Operator, NewLeft, Right]
    ;   memberchk(Operator, [(::>), (<:>)]),
        Head = Left,
        Arrow = Operator,
        with_goals(Goals, Right, NewRight),
        NewRule =.. [Operator, NewHead, NewRight]
    ).

with_goals([], Right, Right) :-
    !.
with_goals(Goals, Right, '|'(NewGuard, Body)) :-
    (   subsumes_term('|'(_, _), Right)
    ->  Right = '|'(Guard, Body),
        append(Goals, [Guard], Tests)
    ;   Body = Right,
        Tests = Goals
    ),
    conjunction(Tests, NewGuard).

%!  parts(+Pattern, -Parts, -NewPattern, -NewParts) is semidet.
%
%   Pattern is made of the patterns Parts, and NewPattern is the same made of NewParts.

parts(Pattern, Parts, NewPattern, NewParts) :-
    compound(Pattern),
    \+ is_declared(Pattern),
    made_of(Pattern, Parts, NewPattern, NewParts).

made_of((P, Q), [P, Q], (R, S), [R, S]).
made_of((P ; Q), [P, Q], (R ; S), [R, S]).
made_of((P $$ Q), [P, Q], (R $$ S), [R, S]).
made_of((P -\ Q), [P, Q], (R -\ S), [R, S]).
made_of((P /- Q), [P, Q], (R /- S), [R, S]).
made_of(!(P), [P], !(R), [R]).
made_of(P:Span, [P], R:Span, [R]).
made_of(P#Label, [P], R#Label, [R]).
made_of(optional(P), [P], optional(R), [R]).
made_of(optional(P, Goal), [P], optional(R, Goal), [R]).
made_of(text(Text, P), [P], text(Text, R), [R]).

is_declared(Pattern) :-
    functor(Pattern, Name, Attributes),
    recall(symbol(Name, Attributes)).

% Pattern has the form Form, and is not one of the grammar's symbols.
is_form(Form, Pattern) :-
    subsumes_term(Form, Pattern),
    \+ is_declared(Pattern),
    Pattern = Form.

%!  head_has_shorthand(+Head) is semidet.
%
%   The original notation has alternatives only as a whole context, and `optional` only in the core.

head_has_shorthand(Head) :-
    (   is_form((Left -\ Rest), Head)
    ->  ( context_has_shorthand(Left) -> true ; head_has_shorthand(Rest) )
    ;   is_form((Core /- Right), Head)
    ->  ( context_has_shorthand(Right) -> true ; has_shorthand(core, Core) )
    ;   has_shorthand(core, Head)
    ).

context_has_shorthand(Context) :-
    (   is_form((First ; Others), Context)
    ->  ( context_has_shorthand(First) -> true ; context_has_shorthand(Others) )
    ;   has_shorthand(context, Context)
    ).

has_shorthand(Where, Pattern) :-
    (   member(Form, [(_ ; _), one_of(_), one_of(_, _), text(_, _), some(_), some(_, _, _)])
    ;   Where == context,
        member(Form, [optional(_), optional(_, _)])
    ),
    is_form(Form, Pattern),
    !.
has_shorthand(Where, Pattern) :-
    parts(Pattern, Parts, _, _),
    member(Part, Parts),
    has_shorthand(Where, Part),
    !.

%!  expanded_rule(+Rule)// is semidet.
%
%   The rules for the repetitions in Rule, and then its own copies.

expanded_rule(Rule) -->
    { rule_head(Rule, Head, Arrow, _, [], _) },
    without_repetitions(Head, scope(Rule, Arrow), Flat),
    { most_copies(Most),
      Limit is Most + 1,
      once(findnsols(Limit, Copy,
                     ( phrase(choice(Flat, Plain), Goals),
                       rule_head(Rule, _, _, Plain, Goals, Copy)
                     ),
                     Copies)),
      (   length(Copies, Limit)
      ->  fail_with_problem(too_many_copies(Most))
      ;   foldl(numbered_copy(Copies), Copies, Numbered, 1, _)
      )
    },
    terms(Numbered).

terms(Terms, List, Tail) :-
    append(Terms, Tail, List).

% As with `optional`, the copies of a rule named `n` are named n1, n2 and so on.
numbered_copy(Copies, Copy, Numbered, Number, Next) :-
    Next is Number + 1,
    (   Copies = [_, _|_],
        Copy =.. [Operator, Name, Rest],
        memberchk(Operator, [(@@), (@)])
    ->  format(atom(NewName), '~w~d', [Name, Number]),
        Numbered =.. [Operator, NewName, Rest]
    ;   Numbered = Copy
    ).

%!  choice(+Pattern, -Plain)// is nondet.
%
%   Plain is Pattern with one choice made for each of its alternatives. The list collects the goals
%   that must run before the guard.

choice(Pattern, Plain) -->
    (   { is_form((First ; Second), Pattern) }
    ->  ( choice(First, Plain) ; choice(Second, Plain) )
    ;   { is_form(optional(Part), Pattern) }
    ->  ( choice(Part, Plain) ; { Plain = [] } )
    ;   { is_form(optional(Part, Default), Pattern) }
    ->  ( choice(Part, Plain) ; { run_author_goal(Default, optional), Plain = [] } )
    ;   { is_form(one_of(Spellings), Pattern) ; is_form(one_of(Value, Spellings), Pattern) }
    ->  { spelling(Spellings, Token, Value), Plain = [Token] }
    ;   { is_form(text(Text, Part), Pattern) }
    ->  choice(Part, Chosen),
        { Plain = Chosen:(From, To) },
        [chrg_runtime:span_text(From, To, Text)]
    ;   { is_form('$at_least'(Least, Symbol), Pattern) }
    ->  { Plain = Symbol, arg(1, Symbol, Count) },
        ( { Least > 1 } -> [Count >= Least] ; [] )
    ;   { parts(Pattern, Parts, Plain, Chosen) }
    ->  foldl(choice, Parts, Chosen)
    ;   { Plain = Pattern }
    ).

%!  spelling(+Spellings, -Token, ?Value) is nondet.
%
%   Spellings has the item Token = Value, or the item Token, which is its own Value. A list of
%   tokens before the `=` gives them all that Value.

spelling(Spellings, Token, Value) :-
    (   is_list(Spellings),
        Spellings \== [],
        forall(member(Item, Spellings), ( item_token(Item, One, _) *-> atomic(One) ; fail ))
    ->  member(Item, Spellings),
        item_token(Item, Token, Value)
    ;   fail_with_problem(bad_spellings(Spellings))
    ).

item_token(Item, Token, Value) :-
    (   subsumes_term(_ = _, Item)
    ->  Item = (Tokens = Value),
        ( is_list(Tokens) -> member(Token, Tokens) ; Token = Tokens )
    ;   Token = Item,
        Value = Item
    ).

%!  without_repetitions(+Pattern, +Scope, -Flat)// is semidet.
%
%   Flat is Pattern with a new symbol in place of each repetition, as '$at_least'(Least, Symbol).
%   The list collects the declarations and rules of those symbols. Scope is scope(Rule, Arrow),
%   where Arrow is `<:>` only in a part of the rule that is removed.

without_repetitions(Pattern, scope(Rule, Arrow), Flat) -->
    (   { is_form(some(Part), Pattern) }
    ->  repetition(Part, 1, inf, scope(Rule, Arrow), Flat)
    ;   { is_form(some(Part, Least, Most), Pattern) }
    ->  repetition(Part, Least, Most, scope(Rule, Arrow), Flat)
    ;   { parts(Pattern, Parts, Flat, FlatParts) }
    ->  { part_arrows(Pattern, Parts, Arrow, Arrows) },
        foldl(part_without_repetitions(Rule), Parts, Arrows, FlatParts)
    ;   { Flat = Pattern }
    ).

part_without_repetitions(Rule, Part, Arrow, Flat) -->
    without_repetitions(Part, scope(Rule, Arrow), Flat).

part_arrows((_ -\ _), _, Arrow, [(::>), Arrow]) :- !.
part_arrows((_ /- _), _, Arrow, [Arrow, (::>)]) :- !.
part_arrows(!(_), _, _, [(::>)]) :- !.
part_arrows(_, Parts, Arrow, Arrows) :-
    same_length(Parts, Arrows),
    maplist(=(Arrow), Arrows).

repetition(Part, Least, Most, scope(Rule, Arrow), Flat) -->
    { check_repetition(Part, Least, Most, Rule, Arrow),
      new_name(some, Name),
      maplist(counted(Name), [_, _, 1, Before, Count], [Symbol, Twin, One, Shorter, Longer]),
      Needed is max(Least, 1),
      % Without an upper limit the count stops at Needed, so that a span has only one symbol.
      (   Most == inf
      ->  Guard = (Count is min(Before + 1, Needed))
      ;   Guard = (Before < Most, Count is Before + 1)
      ),
      (   Least =:= 0
      ->  Flat = optional('$at_least'(Needed, Symbol))
      ;   Flat = '$at_least'(Needed, Symbol)
      )
    },
    [ (:- chrg_symbols(Name/1)), (!Twin $$ Twin <:> true) ],
    expanded_rule((Part ::> One)),
    expanded_rule((Shorter, Part ::> Guard | Longer)).

counted(Name, Count, Symbol) :-
    Symbol =.. [Name, Count].

check_repetition(Part, Least, Most, Rule, Arrow) :-
    (   \+ ( integer(Least), Least >= 0, ( Most == inf ; integer(Most), Most >= max(Least, 1) ) )
    ->  fail_with_problem(bad_repetition(Least, Most))
    ;   Arrow == (<:>)
    ->  fail_with_problem(removed_repetition)
    ;   term_variables(Part, Variables),
        member(Variable, Variables),
        occurrences_of_var(Variable, Part, Inside),
        \+ occurrences_of_var(Variable, Rule, Inside)
    ->  fail_with_problem(variable_in_repetition(Variable))
    ;   true
    ).
