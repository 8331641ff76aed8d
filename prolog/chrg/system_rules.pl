:- module(chrg_system_rules,
          [ contradiction_rule/4,       % +Name, +Negation, +Arity, -Rule
            assumption_constraint/1,    % ?Constraint
            assumption_rule/1,          % -Rule
            compaction_rule/2,          % +Abducibles, -Rule
            removal_rule/2              % +Constraint, -Rule
          ]).
:- use_module(library(lists)).
:- use_module(operators).

/** <module> The CHR rules that the system adds to a grammar

These rules implement assumptions, abduction and the removal of constraints. They have the form
rule/6 of rules.pl, and program.pl gives a grammar only those that it can use.

An *assumption* (`+H`, `*H`, `=+H` or `=*H` in a body) offers a term, and an *expectation* (`-H`
or `=-H`) must be unified with one by the end of the parse. An *abducible* is a constraint that
has an explicit negation. *Compaction* merges two abducibles that can be unified.

Pairing and compaction both leave a choice point: unify the two, or on backtracking keep them
apart. They are propagation rules, so CHR's propagation history ensures that a rejected pair is
not tried again.
*/

%!  contradiction_rule(+Name, +Negation, +Arity, -Rule) is det.
%
%   Rule fails if an abducible and its negation hold with identical arguments.

contradiction_rule(Name, Negation, Arity,
                   rule(nameless, [Positive#_, Negative#_], [], true, fail, [])) :-
    length(Arguments, Arity),
    Positive =.. [Name|Arguments],
    Negative =.. [Negation|Arguments].

%!  assumption_constraint(?Constraint) is nondet.
%
%   The constraints for assumptions and expectations. A second argument is a position in the
%   input.

assumption_constraint(+(_, _)).
assumption_constraint(*(_, _)).
assumption_constraint(-(_, _)).
assumption_constraint(=+(_)).
assumption_constraint(=*(_)).
assumption_constraint(=-(_)).

%!  assumption_rule(-Rule) is multi.
%
%   The rules that pair expectations with assumptions, and the rules for '$chrg_settle', which
%   parse/1 posts last. Those fail if an expectation is unmet, and otherwise remove the
%   assumptions.

assumption_rule(rule(nameless, [Assumption#_, Expectation#_], [], Guard, (Pair ; true), [])) :-
    pairing(Assumption, Expectation, InScope, Uses),
    arg(1, Assumption, Offered),
    arg(1, Expectation, Wanted),
    Guard = (InScope, unifiable(Offered, Wanted, _)),
    % Removal comes first, or the unification would wake the pair again.
    Meet = ('$chrg_remove'(Expectation), Offered = Wanted),
    (   Uses == once
    ->  Pair = ('$chrg_remove'(Assumption), Meet)
    ;   Pair = Meet
    ).
assumption_rule(rule(nameless, ['$chrg_settle'#_, Expectation#passive], [], true, fail, [])) :-
    member(Expectation, [-(_, _), =-(_)]).
assumption_rule(rule(nameless, ['$chrg_settle'#_], [Assumption#passive], true, true, [])) :-
    pairing(Assumption, _, _, _).
assumption_rule(rule(nameless, [], ['$chrg_settle'#_], true, true, [])).

%!  pairing(?Assumption, ?Expectation, -InScope, -Uses) is nondet.
%
%   Assumption can meet Expectation if the test InScope holds. Uses is `once` or `reusable`.

pairing(+(_, From), -(_, At), From =< At, once).
pairing(*(_, From), -(_, At), From =< At, reusable).
pairing(=+(_), =-(_), true, once).
pairing(=*(_), =-(_), true, reusable).

%!  compaction_rule(+Abducibles, -Rule) is nondet.
%
%   The rules for compaction. Abducibles lists abducible(Name, Arity, Eager). If Eager is `on`,
%   pairs are merged as they arrive, and if it is `off`, when compact_abducibles is posted.

compaction_rule(Abducibles, rule(nameless, Heads, [], Guard, Body, [])) :-
    member(abducible(Name, Arity, Eager), Abducibles),
    Arity > 0,
    functor(One, Name, Arity),
    functor(Other, Name, Arity),
    (   Eager == on
    ->  Heads = [One#_, Other#_]
    ;   Heads = [compact_abducibles#_, One#_, Other#_]
    ),
    Guard = (One \== Other, unifiable(One, Other, _)),
    Body = ('$chrg_remove'(One), One = Other ; dif(One, Other)).
compaction_rule([_|_], rule(nameless, [], [compact_abducibles#_], true, true, [])).

%!  removal_rule(+Constraint, -Rule) is det.
%
%   Rule lets '$chrg_remove'(C) delete one constraint that is identical to C.

removal_rule(Constraint,
             rule(nameless, [], ['$chrg_remove'(Constraint)#_, Constraint#passive],
                  true, true, [])).
