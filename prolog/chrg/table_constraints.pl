:- module(chrg_table_constraints,
          [ note_table_constraints/1,   % +Templates
            stored_as/3,                % +Constraint, -Stored, -Serial
            stored_rule/3,              % +IndexName, +Rule, -StoredRule
            stored_declaration/3,       % +Name, +Modes, -Declaration
            posting_clause/3,           % +IndexName, +Constraint, -Clause
            table_rule/5,               % +IndexName, +Table, +Templates, +BoundaryModes, -Rule
            discard_rule/2              % +Templates, -Rule
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(operators).
:- use_module(state).
:- use_module(declarations, [is_symbol/2, posted_as/2]).
:- use_module(modes, [argument_modes/3]).
:- use_module(goal_terms).

/** <module> The CHR side of tables: numbered constraints, and the rules that call a table

A table (tables.pl) identifies the constraints that it matches by serial numbers
(table_runtime.pl). So if tables match a constraint `c`, CHR stores it as `'c numbered'`, with
the serial number as an extra last argument. `c` itself becomes a predicate, which takes the
next number and posts that. This module rewrites rules and declarations accordingly, and makes
the few CHR rules that stand in for a table.

Below, IndexName is the global variable that holds the index of table_runtime.pl, and Templates
lists Number-Template, as table_templates/2 gives them.
*/

%!  note_table_constraints(+Templates) is det.
%
%   Number the constraints that occur in the heads of Templates, as facts table_constraint/3.

note_table_constraints(Templates) :-
    forall(( head_indicator(Templates, _, Name/Arity),
             \+ recall(table_constraint(Name, Arity, _))
           ),
           ( aggregate_all(count, recall(table_constraint(_, _, _)), Number),
             remember(table_constraint(Name, Arity, Number))
           )).

% Some template has a head of Name/Arity with this Label. Role is `removed` or `kept`.
head_indicator(Templates, Role-Label, Name/Arity) :-
    member(_-template(_, _, rule(_, Kept, Removed, _, _, _)), Templates),
    member(Role-Heads, [removed-Removed, kept-Kept]),
    member(Head#Label, Heads),
    functor(Head, Name, Arity).

%!  stored_as(+Constraint, -Stored, -Serial) is det.
%
%   Stored is the form in which CHR stores Constraint. Serial is its extra argument, or `none`
%   if no table matches it.

stored_as(Constraint, Stored, Serial) :-
    Constraint =.. [Name|Arguments],
    length(Arguments, Arity),
    (   recall(table_constraint(Name, Arity, _))
    ->  atom_concat(Name, ' numbered', Hidden),
        append(Arguments, [Serial], All),
        Stored =.. [Hidden|All]
    ;   Serial = none,
        posted_as(Constraint, Stored)
    ).

%!  stored_rule(+IndexName, +Rule, -StoredRule) is det.
%
%   StoredRule is Rule with its heads in their stored form. Its body first tells the index of
%   each numbered constraint that it removes.

stored_rule(IndexName, rule(Name, Kept, Removed, Guard, Body, Pragmas),
            rule(Name, StoredKept, StoredRemoved, Guard, StoredBody, Pragmas)) :-
    maplist(stored_head, Kept, StoredKept, _),
    maplist(stored_head, Removed, StoredRemoved, Serials),
    convlist(leave_goal(IndexName), Serials, LeaveGoals),
    append(LeaveGoals, [Body], Goals),
    conjunction(Goals, StoredBody).

% The rules made below label a head serial(Serial, Label) to get at its serial number.
stored_head(Constraint#Given, Stored#Label, Serial) :-
    (   subsumes_term(serial(_, _), Given)
    ->  Given = serial(Serial, Label)
    ;   Label = Given
    ),
    stored_as(Constraint, Stored, Serial).

leave_goal(IndexName, Serial, chrg_table_runtime:leave(IndexName, Serial)) :-
    var(Serial).

%!  stored_declaration(+Name, +Modes, -Declaration) is det.
%
%   Declaration is the argument of chr_constraint for the stored form of the constraint Name,
%   whose arguments have Modes.

stored_declaration(Name, Modes, Declaration) :-
    Specification =.. [Name|Modes],
    stored_as(Specification, Stored, Serial),
    ignore(Serial = (+)),
    (   atom(Stored)
    ->  Declaration = Stored/0
    ;   Stored =.. [Hidden|StoredModes],
        (   maplist(==(?), StoredModes)
        ->  length(StoredModes, Arity),
            Declaration = Hidden/Arity
        ;   maplist(typed_mode, StoredModes, Typed),
            Declaration =.. [Hidden|Typed]
        )
    ).

% Give each mode a type, or CHR would misread a declaration such as +(?, ?) or /(+, +).
typed_mode(Mode, Typed) :-
    (   atom(Mode)
    ->  Typed =.. [Mode, any]
    ;   Typed = Mode
    ).

%!  posting_clause(+IndexName, +Constraint, -Clause) is semidet.
%
%   Clause numbers and posts Constraint. Fails if no table matches it. A ground constraint whose
%   constants are in no row gets the number 0, and stays out of the index.

posting_clause(IndexName, Constraint, (Head :- Numbering, Stored)) :-
    functor(Constraint, Name, Arity),
    recall(table_constraint(Name, Arity, Number)),
    posted_as(Constraint, Head),
    stored_as(Constraint, Stored, Serial),
    ( is_symbol(Name, Arity) -> IsSymbol = true ; IsSymbol = false ),
    Numbering = (   Whole = Constraint,
                    ( '$chrg_uses'(Whole, _, _) ; \+ ground(Whole) )
                ->  chrg_table_runtime:enter(IndexName, Number, IsSymbol, Whole, Serial)
                ;   Serial = 0
                ).

%!  table_rule(+IndexName, +Table, +Templates, +BoundaryModes, -Rule) is nondet.
%
%   The CHR rules that stand where the rules of Table stood. For each constraint that can be
%   active there, a propagation rule calls '$chrg_fire'/3.
%
%   CHR wakes a constraint when one of its variables is bound, and the table must then be tried
%   again, but a propagation rule fires only once. So a constraint with variables also posts a
%   '$chrg_watch', which another rule consumes when the constraint is woken.

table_rule(IndexName, Table, Templates, BoundaryModes, Rule) :-
    setof(Indicator, active_indicator(Templates, Indicator), Indicators),
    member(Name/Arity, Indicators),
    functor(Constraint, Name, Arity),
    Active = Constraint#serial(Serial, _),
    Fire = '$chrg_fire'(IndexName, Table, Serial),
    argument_modes(BoundaryModes, Name/Arity, Modes),
    (   forall(member(Mode, Modes), functor(Mode, +, _))
    ->  Rule = rule(nameless, [Active], [], Serial \== 0, Fire, [])
    ;   Constraint =.. [_|Arguments],
        Watch = '$chrg_watch'(Serial, Table),
        Visit = (( ground(Arguments) -> true ; Watch ), Fire),
        (   Rule = rule(nameless, [Active], [Watch#passive],
                        chrg_table_runtime:wakes_on(Arguments), Visit, [])
        ;   Rule = rule(nameless, [Active], [], Serial \== 0, Visit, [])
        )
    ).

active_indicator(Templates, Indicator) :-
    head_indicator(Templates, _-Label, Indicator),
    Label \== passive.

%!  discard_rule(+Templates, -Rule) is nondet.
%
%   The CHR rules by which tables remove constraints: '$chrg_discard'(Constraint, Serial)
%   removes the one with that serial number. For a symbol the two heads share their start, so
%   that the search can use an index.

discard_rule(Templates, rule(nameless, [], Heads, Serial == Wanted, true, [])) :-
    setof(Indicator, Label^head_indicator(Templates, removed-Label, Indicator), Indicators),
    member(Name/Arity, Indicators),
    functor(Given, Name, Arity),
    functor(Constraint, Name, Arity),
    (   is_symbol(Name, Arity)
    ->  arg(1, Given, From),
        arg(1, Constraint, From)
    ;   true
    ),
    Heads = ['$chrg_discard'(Given, Wanted)#_, Constraint#serial(Serial, passive)].
