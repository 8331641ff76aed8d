:- module(chrg_system_rules,
          [ contradiction_rule/4,       % +Name, +Negation, +Arity, -Rule
            assumption_constraint/1,    % ?Constraint
            assumption_rule/1,          % -Rule
            compaction_rule/2,          % +Abducibles, -Rule
            removal_rule/2              % +Constraint, -Rule
          ]).
:- use_module(library(lists)).
:- use_module(operators).

/** <module> The system's own CHR rules

Rules for assumptions, abduction and removal, in the form of rules.pl. A grammar
gets only those that it can use.

Both assumptions and compaction offer a pair once, as a choice. They are
propagation rules, so CHR's history is what keeps a rejected pair apart.
*/

%!  contradiction_rule(+Name, +Negation, +Arity, -Rule) is det.

contradiction_rule(Name, Negation, Arity,
                   rule(nameless, [Positive#_, Negative#_], [], true, fail, [])) :-
    length(Arguments, Arity),
    Positive =.. [Name|Arguments],
    Negative =.. [Negation|Arguments].

%!  assumption_constraint(?Constraint) is nondet.

assumption_constraint(+(_, _)).
assumption_constraint(*(_, _)).
assumption_constraint(-(_, _)).
assumption_constraint(=+(_)).
assumption_constraint(=*(_)).
assumption_constraint(=-(_)).

%!  assumption_rule(-Rule) is multi.
%
%   The rules that pair expectations with assumptions, and those by which
%   '$chrg_settle' ends a parse.

assumption_rule(rule(nameless, [Assumption#_, Expectation#_], [], Guard, (Take ; true), [])) :-
    pairing(Assumption, Expectation, InReach, Uses),
    arg(1, Assumption, Offered),
    arg(1, Expectation, Wanted),
    Guard = (InReach, unifiable(Offered, Wanted, _)),
    % Removal comes first, or the unification would wake the pair again.
    Meet = ('$chrg_remove'(Expectation), Offered = Wanted),
    (   Uses == once
    ->  Take = ('$chrg_remove'(Assumption), Meet)
    ;   Take = Meet
    ).
assumption_rule(rule(nameless, ['$chrg_settle'#_, Expectation#passive], [], true, fail, [])) :-
    member(Expectation, [-(_, _), =-(_)]).
assumption_rule(rule(nameless, ['$chrg_settle'#_], [Assumption#passive], true, true, [])) :-
    pairing(Assumption, _, _, _).
assumption_rule(rule(nameless, [], ['$chrg_settle'#_], true, true, [])).

pairing(+(_, From), -(_, At), From =< At, once).
pairing(*(_, From), -(_, At), From =< At, often).
pairing(=+(_), =-(_), true, once).
pairing(=*(_), =-(_), true, often).

%!  compaction_rule(+Abducibles, -Rule) is nondet.
%
%   Abducibles lists abducible(Name, Arity, Eager), where Eager is `on` or `off`.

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
