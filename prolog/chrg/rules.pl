:- module(chrg_rules,
          [ rule_kind/2,                % +Term, -Notation
            translate_rule/2,           % +Term, -Rules
            chr_rule/2                  % +Rule, -Term
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(operators).
:- use_module(state).
:- use_module(diagnostics).
:- use_module(declarations).
:- use_module(heads).
:- use_module(bodies).
:- use_module(name_checks).
:- use_module(instrumentation).
:- use_module(goal_terms).

/** <module> Translating grammar rules to CHR rules

The later stages see grammar rules and plain CHR rules in one form:

    rule(Name, Kept, Removed, Guard, Body, Pragmas)

Name is named(N) or `nameless`. Kept and Removed are the heads that the rule keeps and removes,
as lists of Constraint#Label, where Label is `passive` or a variable. Pragmas lists the pragmas
other than passive/1. For example, `a, !b <:> x` becomes

    rule(nameless, [b(J,K)#_], [a(I,J)#_], true, x(I,K), [])
*/

%!  rule_kind(+Term, -Notation) is semidet.
%
%   Term is a rule, and Notation is `grammar` or `chr`. A term with a name or a pragma but no
%   arrow counts as a grammar rule, so that translate_rule/2 reports it.

rule_kind(Term, Notation) :-
    rule_parts(Term, Name, Bare, Pragmas),
    (   compound(Bare),
        compound_name_arity(Bare, Arrow, 2),
        arrow(Arrow, Notation)
    ->  true
    ;   Name-Pragmas \== nameless-[],
        Notation = grammar
    ).

arrow(::>, grammar).
arrow(<:>, grammar).
arrow(==>, chr).
arrow(<=>, chr).

%!  rule_parts(+Term, -Name, -Bare, -Pragmas) is semidet.
%
%   Bare is Term without its name and its pragmas. Either notation may use either spelling of
%   these: `@@` or `@`, and `gpragma` or `pragma`.

rule_parts(Term, Name, Bare, Pragmas) :-
    nonvar(Term),
    (   ( Term = (Given @@ Rest) ; Term = (Given @ Rest) )
    ->  Name = named(Given)
    ;   Name = nameless,
        Rest = Term
    ),
    (   nonvar(Rest),
        ( Rest = (Bare gpragma Written) ; Rest = (Bare pragma Written) )
    ->  once(comma_list(Written, Pragmas))
    ;   Bare = Rest,
        Pragmas = []
    ).

%!  translate_rule(+Term, -Rules) is det.
%
%   Rules has a rule/6 for each copy of the rule Term (see heads.pl). Problems are noted, and a
%   copy with an error in its head may be left out.

translate_rule(Term, Rules) :-
    rule_parts(Term, Name, Bare, Pragmas),
    (   compound(Bare),
        compound_name_arguments(Bare, Arrow, [Head, Right]),
        arrow(Arrow, Notation)
    ->  maplist(check_pragma(Head), Pragmas),
        split_guard(Right, Guard, Body),
        findall(Rule,
                ( rule(Notation, Arrow, Head, Guard, Body, Pragmas, Rule),
                  note_unknown_names(Rule)
                ),
                Rules),
        name_copies(Name, Rules)
    ;   problem(no_arrow),
        Rules = []
    ).

split_guard(Right, Guard, Body) :-
    (   nonvar(Right),
        Right = '|'(Guard, Body)
    ->  true
    ;   Guard = true,
        Body = Right
    ).

% If a rule named `n` has several copies, they are named n1, n2 and so on.
name_copies(named(Name), Rules) :-
    Rules = [_, _|_],
    !,
    foldl(name_copy(Name), Rules, 1, _).
name_copies(Name, Rules) :-
    maplist(arg(1), Rules, Names),
    maplist(=(Name), Names).

name_copy(Name, Rule, Number, Next) :-
    format(atom(Numbered), '~w~d', [Name, Number]),
    arg(1, Rule, named(Numbered)),
    Next is Number + 1.

%!  rule(+Notation, +Arrow, +Head, +Guard, +Body, +Pragmas, -Rule) is nondet.
%
%   Rule is one copy of the rule with these parts, with its name still unbound. If the head of a
%   grammar rule has an error, the body is still checked, so that its problems are reported too.

rule(grammar, Arrow, Head, WrittenGuard, WrittenBody, Pragmas,
     rule(_, Kept, Removed, Guard, Body, OtherPragmas)) :-
    head_elements(Head, Arrow, From, To, parts(Left, Core, Right)),
    prolog_goal(WrittenGuard, AuthorGuard),
    append([Left, Core, Right], Elements),
    (   \+ memberchk(faulty, Elements),
        check_core(Arrow, Core),
        gap_conditions(Elements, AuthorGuard, Before, After, Known)
    ->  body_goal(WrittenBody, From, To, Known-AuthorGuard, AuthorBody)
    ;   body_goal(WrittenBody, From, To, Head-WrittenGuard, _),
        fail
    ),
    locate_errors(AuthorGuard, InstrumentedGuard),
    append(Before, [InstrumentedGuard|After], Tests),
    conjunction(Tests, Guard),
    option(lr_optimize, LeftToRight),
    (   LeftToRight == on
    ->  maplist(mark_non_final, Left)
    ;   true
    ),
    (   Arrow == (::>)
    ->  KeptElements = Elements,
        RemovedElements = []
    ;   partition(is_kept, Core, KeptCore, RemovedElements),
        append([Left, Right, KeptCore], KeptElements)
    ),
    convlist(chr_head(LeftToRight, Pragmas), KeptElements, Kept),
    convlist(chr_head(LeftToRight, Pragmas), RemovedElements, Removed),
    convlist(matched_symbol, Core, CoreSymbols),
    reporting_body(matched(From-To, Kept, Removed, CoreSymbols), AuthorBody, Body),
    exclude(is_passive_pragma, Pragmas, OtherPragmas).
rule(chr, Arrow, Head, WrittenGuard, WrittenBody, Pragmas,
     rule(_, Kept, Removed, Guard, Body, OtherPragmas)) :-
    (   Arrow == (==>)
    ->  plain_heads(Head, Pragmas, Kept),
        Removed = []
    ;   subsumes_term((_ \ _), Head)
    ->  Head = (KeptHead \ RemovedHead),
        plain_heads(KeptHead, Pragmas, Kept),
        plain_heads(RemovedHead, Pragmas, Removed)
    ;   Kept = [],
        plain_heads(Head, Pragmas, Removed)
    ),
    prolog_goal(WrittenGuard, AuthorGuard),
    locate_errors(AuthorGuard, Guard),
    prolog_goal(WrittenBody, AuthorBody),
    reporting_body(matched(none-none, Kept, Removed, all), AuthorBody, Body),
    exclude(is_passive_pragma, Pragmas, OtherPragmas).

% A core must contain a symbol, and a `<:>` rule must remove something.
check_core(Arrow, Core) :-
    (   \+ memberchk(match(_, symbol, _, _, _), Core)
    ->  fail_with_problem(empty_core)
    ;   Arrow == (<:>),
        \+ memberchk(match(_, _, _, false, _), Core)
    ->  fail_with_problem(all_kept)
    ;   true
    ).

is_kept(match(_, _, _, true, _)).

matched_symbol(match(Symbol, symbol, _, _, _), Symbol).

%!  chr_head(+LeftToRight, +Pragmas, +Element, -Head) is semidet.
%
%   Head is the Constraint#Label for an element of heads.pl. Fails for a gap. LeftToRight is the
%   value of the option lr_optimize.

chr_head(LeftToRight, Pragmas, match(Constraint, _, Labels, _, NonFinal), Constraint#Label) :-
    (   (   LeftToRight == on,
            NonFinal == true
        ;   member(Given, Labels),
            is_passive(Given, Pragmas)
        )
    ->  Label = passive
    ;   Labels = [Label|_]
    ->  true
    ;   true
    ).

is_passive(Label, Pragmas) :-
    (   Label == passive
    ->  true
    ;   member(Pragma, Pragmas),
        Pragma == passive(Label)
    ->  true
    ).

is_passive_pragma(Pragma) :-
    subsumes_term(passive(_), Pragma).

%!  plain_heads(+Conjunction, +Pragmas, -Heads) is semidet.
%
%   Heads has a Constraint#Label for each head of a plain CHR rule.

plain_heads(Conjunction, Pragmas, Heads) :-
    once(comma_list(Conjunction, Written)),
    maplist(plain_head(Pragmas), Written, Heads).

plain_head(Pragmas, Written, Constraint#Label) :-
    (   subsumes_term(_#_, Written)
    ->  Written = Constraint#Given
    ;   Constraint = Written
    ),
    (   \+ callable(Constraint)
    ->  fail_with_problem(not_a_constraint(Constraint))
    ;   is_passive(Given, Pragmas)
    ->  Label = passive
    ;   var(Given)
    ->  Label = Given
    ;   fail_with_problem(bad_label(Given))
    ).

% A pragma must be one that CHR knows, and passive/1 must name a label of Head.
check_pragma(Head, Pragma) :-
    (   is_passive_pragma(Pragma)
    ->  Pragma = passive(Label),
        (   var(Label),
            sub_term(Part, Head),
            subsumes_term(_#_, Part),
            arg(2, Part, Given),
            Given == Label
        ->  true
        ;   problem(unknown_label(Label))
        )
    ;   nonvar(Pragma),
        memberchk(Pragma, [no_history, history(_, _), mpassive(_), already_in_heads,
                           already_in_head(_), line_number(_)])
    ->  true
    ;   problem(unknown_pragma(Pragma))
    ).

%!  chr_rule(+Rule, -Term) is det.
%
%   Term is the rule/6 Rule in CHR's own syntax.

chr_rule(rule(Name, Kept, Removed, Guard, Body, Pragmas), Term) :-
    (   Guard == true
    ->  Right = Body
    ;   Right = '|'(Guard, Body)
    ),
    written_heads(Kept, Pragmas, KeptHead),
    written_heads(Removed, Pragmas, RemovedHead),
    (   Removed == []
    ->  Bare = (KeptHead ==> Right)
    ;   Kept == []
    ->  Bare = (RemovedHead <=> Right)
    ;   Bare = (KeptHead \ RemovedHead <=> Right)
    ),
    (   Pragmas == []
    ->  Nameless = Bare
    ;   conjunction(Pragmas, Written),
        Nameless = (Bare pragma Written)
    ),
    (   Name = named(Given)
    ->  Term = (Given @ Nameless)
    ;   Term = Nameless
    ).

written_heads(Heads, Pragmas, Conjunction) :-
    maplist(written_head(Pragmas), Heads, Written),
    (   Written == []
    ->  true
    ;   once(comma_list(Conjunction, Written))
    ).

written_head(Pragmas, Constraint#Label, Written) :-
    (   var(Label),
        \+ occurs_in(Label, Pragmas)
    ->  Written = Constraint
    ;   Written = Constraint#Label
    ).
