:- module(chrg_rules,
          [ rule_kind/2,                % +Term, -Kind
            translate_rule/2,           % +Term, -Rules
            chr_rule/2                  % +Rule, -Term
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(operators).
:- use_module(state).
:- use_module(problems).
:- use_module(declarations).
:- use_module(heads).
:- use_module(bodies).
:- use_module(name_checks).
:- use_module(instrumentation).
:- use_module(goal_terms).

/** <module> From grammar rules to CHR rules

Grammar rules and plain CHR rules both become

    rule(Name, Kept, Removed, Guard, Body, Pragmas)

Name is named(N) or `nameless`. Kept and Removed are lists of Constraint#Label,
where Label is `passive` or a variable. Pragmas lists those other than passive/1.
*/

%!  rule_kind(+Term, -Kind) is semidet.
%
%   Term is a rule, and Kind is `grammar` or `chr`.

rule_kind(Term, Kind) :-
    rule_parts(Term, Name, Bare, Pragmas),
    (   compound(Bare),
        compound_name_arity(Bare, Arrow, 2),
        arrow(Arrow, Kind)
    ->  true
    ;   Name-Pragmas \== nameless-[],
        Kind = grammar
    ).

arrow(::>, grammar).
arrow(<:>, grammar).
arrow(==>, chr).
arrow(<=>, chr).

% Either spelling of names and pragmas serves for either kind of rule.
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
%   Rules are all the copies that the rule Term stands for.

translate_rule(Term, Rules) :-
    rule_parts(Term, Name, Bare, Pragmas),
    (   compound(Bare),
        compound_name_arguments(Bare, Arrow, [Head, Right]),
        arrow(Arrow, Kind)
    ->  maplist(check_pragma(Head), Pragmas),
        split_guard(Right, Guard, Body),
        findall(Rule,
                ( rule(Kind, Arrow, Head, Guard, Body, Pragmas, Rule),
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

rule(grammar, Arrow, Head, WrittenGuard, WrittenBody, Pragmas,
     rule(_, Kept, Removed, Guard, Body, OtherPragmas)) :-
    head_elements(Head, Arrow, From, To, parts(Left, Core, Right)),
    prolog_goal(WrittenGuard, OwnGuard),
    append([Left, Core, Right], Elements),
    (   \+ memberchk(faulty, Elements),
        check_core(Arrow, Core),
        gap_conditions(Elements, OwnGuard, Before, After, Known)
    ->  body_goal(WrittenBody, From, To, Known-OwnGuard, OwnBody)
    ;   body_goal(WrittenBody, From, To, Head-WrittenGuard, _),
        fail
    ),
    locate_errors(OwnGuard, LocatedGuard),
    append(Before, [LocatedGuard|After], Tests),
    conjunction(Tests, Guard),
    option(lr_optimize, LeftToRight),
    (   LeftToRight == on
    ->  maplist(mark_non_final, Left)
    ;   true
    ),
    (   Arrow == (::>)
    ->  KeptElements = Elements,
        RemovedElements = []
    ;   partition(is_kept, Core, Marked, RemovedElements),
        append([Left, Right, Marked], KeptElements)
    ),
    convlist(chr_head(LeftToRight, Pragmas), KeptElements, Kept),
    convlist(chr_head(LeftToRight, Pragmas), RemovedElements, Removed),
    convlist(matched_symbol, Core, Parts),
    reporting_body(matched(From-To, Kept, Removed, Parts), OwnBody, Body),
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
    prolog_goal(WrittenGuard, OwnGuard),
    locate_errors(OwnGuard, Guard),
    prolog_goal(WrittenBody, OwnBody),
    reporting_body(matched(none-none, Kept, Removed, all), OwnBody, Body),
    exclude(is_passive_pragma, Pragmas, OtherPragmas).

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

chr_head(LeftToRight, Pragmas, match(Constraint, _, Labels, _, Early), Constraint#Label) :-
    (   (   LeftToRight == on,
            Early == true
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
%   Term is Rule in CHR's syntax.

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
