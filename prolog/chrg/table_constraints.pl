:- module(chrg_table_constraints,
          [ note_table_constraints/1,   % +Templates
            stored_as/3,                % +Constraint, -Stored, -Serial
            stored_rule/3,              % +Store, +Rule, -StoredRule
            stored_declaration/3,       % +Name, +Modes, -Declaration
            posting_clause/3,           % +Store, +Constraint, -Clause
            table_rule/5,               % +Store, +Table, +Templates, +BoundaryModes, -Rule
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

/** <module> Constraints that CHR knows under another name

A constraint `c` that tables match needs a serial number (table_runtime.pl). CHR
stores it as `'c numbered'`, with one more argument, and the predicate `c` posts that.

Store names the global variable that holds the grammar's index.
*/

%!  note_table_constraints(+Templates) is det.
%
%   Remember kind(Name, Arity, Number) for each constraint in the heads of Shapes.

note_table_constraints(Templates) :-
    forall(( head_indicator(Templates, _, Name/Arity),
             \+ recall(table_constraint(Name, Arity, _))
           ),
           ( aggregate_all(count, recall(table_constraint(_, _, _)), Kind),
             remember(table_constraint(Name, Arity, Kind))
           )).

head_indicator(Templates, Fate-Label, Name/Arity) :-
    member(_-template(_, _, rule(_, Kept, Removed, _, _, _)), Templates),
    member(Fate-Heads, [removed-Removed, kept-Kept]),
    member(Head#Label, Heads),
    functor(Head, Name, Arity).

%!  stored_as(+Constraint, -Stored, -Serial) is det.
%
%   Serial is the hidden argument of Stored, or `none`.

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

%!  stored_rule(+Store, +Rule, -StoredRule) is det.

stored_rule(Store, rule(Name, Kept, Removed, Guard, Body, Pragmas),
            rule(Name, StoredKept, StoredRemoved, Guard, StoredBody, Pragmas)) :-
    maplist(stored_head, Kept, StoredKept, _),
    maplist(stored_head, Removed, StoredRemoved, Serials),
    convlist(leaving(Store), Serials, Leavings),
    append(Leavings, [Body], Goals),
    conjunction(Goals, StoredBody).

% A label serial(Serial, Label) is how the rules below ask for the hidden argument.
stored_head(Constraint#Given, Stored#Label, Serial) :-
    (   subsumes_term(serial(_, _), Given)
    ->  Given = serial(Serial, Label)
    ;   Label = Given
    ),
    stored_as(Constraint, Stored, Serial).

leaving(Store, Serial, chrg_table_runtime:leave(Store, Serial)) :-
    var(Serial).

%!  stored_declaration(+Name, +Modes, -Declaration) is det.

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

% CHR would take a declaration like +(?, ?) or /(+, +) for something else.
typed_mode(Mode, Typed) :-
    (   atom(Mode)
    ->  Typed =.. [Mode, any]
    ;   Typed = Mode
    ).

%!  posting_clause(+Store, +Constraint, -Clause) is semidet.
%
%   Clause numbers and posts Constraint, if tables match it.

posting_clause(Store, Constraint, (Head :- Number, Stored)) :-
    functor(Constraint, Name, Arity),
    recall(table_constraint(Name, Arity, Kind)),
    posted_as(Constraint, Head),
    stored_as(Constraint, Stored, Serial),
    ( is_symbol(Name, Arity) -> Placed = true ; Placed = false ),
    Number = (   Whole = Constraint,
                 ( '$chrg_uses'(Whole, _, _) ; \+ ground(Whole) )
             ->  chrg_table_runtime:enter(Store, Kind, Placed, Whole, Serial)
             ;   Serial = 0
             ).

%!  table_rule(+Store, +Table, +Templates, +BoundaryModes, -Rule) is nondet.
%
%   The CHR rules that stand in the place of a table. A propagation rule fires
%   only once, so a constraint with variables leaves a '$chrg_watch' that lets
%   it visit the table again when it is woken.

table_rule(Store, Table, Templates, BoundaryModes, Rule) :-
    setof(Indicator, active_indicator(Templates, Indicator), Indicators),
    member(Name/Arity, Indicators),
    functor(Constraint, Name, Arity),
    Active = Constraint#serial(Serial, _),
    Fire = '$chrg_fire'(Store, Table, Serial),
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
%   The CHR rules by which tables remove constraints.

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
