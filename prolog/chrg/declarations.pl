:- module(chrg_declarations,
          [ declare_predefined/0,
            declaration/1,              % +Directive
            declare_constraint/1,       % +Specification
            symbol_constraint/4,        % +Symbol, ?From, ?To, -Constraint
            posted_as/2,                % +Constraint, -Goal
            is_constraint/1,            % +Term
            is_symbol/2,                % +Name, +Arity
            option/2,                   % ?Name, -Value
            option_values/2,            % ?Name, ?Values
            start_source_options/0
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(operators).
:- use_module(state).
:- use_module(problems).
:- use_module(system_rules).

/** <module> Declarations and options

Declarations become these facts of the compilation:

  - constraint(Name, Arity, Origin), for symbols too, where Arity counts the
    two boundaries
  - symbol(Name, Attributes)
  - modes(Name, Arity, Modes), if any were given. The boundaries of a symbol
    have the mode `boundary` until the whole grammar is known.
*/

%!  declare_predefined is det.

declare_predefined :-
    forall(member(Name/Attributes, [token/1, all/0]),
           ( Arity is Attributes + 2,
             remember(symbol(Name, Attributes)),
             remember(constraint(Name, Arity, predefined))
           )).

%!  declaration(+Directive) is semidet.
%
%   Carry out Directive, if it is a declaration.

declaration(chrg_symbol(List)) :- each(declare_symbol, List).
declaration(chrg_symbols(List)) :- each(declare_symbol, List).
declaration(chr_constraint(List)) :- each(declare_constraint, List).
declaration(chr_constraints(List)) :- each(declare_constraint, List).
declaration(constraints(List)) :- each(declare_constraint, List).
declaration(chrg_abducible(List)) :- each(declare_abducible, List).
declaration(chrg_abducibles(List)) :- each(declare_abducible, List).
declaration(chrg_option(Name, Value)) :- set_option(Name, Value).
declaration(chr_option(Name, Value)) :- for_chr(chr_option(Name, Value)).
declaration(chr_type(Type)) :- for_chr(chr_type(Type)).
declaration(chr_declaration(Fact)) :- for_chr(chr_declaration(Fact)).
declaration(handler(_)).

each(Declare, Specifications) :-
    (   is_list(Specifications)
    ->  List = Specifications
    ;   once(comma_list(Specifications, List))
    ),
    forall(member(Specification, List), call(Declare, Specification)).

for_chr(Directive) :-
    ( Directive == chr_option(optimize, full) -> remember(source_wants_optimisation) ; true ),
    current_origin(Origin),
    remember(chr_directive(Directive, Origin)).

declare_symbol(Specification) :-
    (   specification(Specification, Name, Attributes, Modes)
    ->  (   notation(Name, Attributes)
        ->  problem(reserved(Name/Attributes))
        ;   add_symbol(Name, Attributes, Modes)
        )
    ;   problem(bad_declaration(Specification))
    ).

add_symbol(Name, Attributes, Modes) :-
    (   recall(symbol(Name, Attributes))
    ->  true
    ;   remember(symbol(Name, Attributes))
    ),
    Arity is Attributes + 2,
    (   is_needed_predicate(Name, Arity)
    ->  atom_concat(Name, ' symbol', Hidden),
        remember(renamed_symbol(Name, Arity, Hidden))
    ;   true
    ),
    (   Modes == none
    ->  add_constraint(Name, Arity, none)
    ;   add_constraint(Name, Arity, [boundary, boundary|Modes])
    ).

% Prolog does not let these be redefined, or the code that CHR generates calls them.
is_needed_predicate(Name, Arity) :-
    functor(Head, Name, Arity),
    current_predicate(system:Name/Arity),
    predicate_property(system:Head, iso),
    !.
is_needed_predicate(Name, Arity) :-
    memberchk(Name/Arity, [ member/2, memberchk/2, append/3, setarg/3, term_hash/2,
                            unifiable/3, nb_getval/2, nb_setval/2, b_getval/2, b_setval/2,
                            nb_current/2, get_attr/3, put_attr/3, del_attr/2, exception/3
                          ]).

notation(optional, 1).
notation(optional, 2).
notation(true, 0).
notation(false, 0).
notation(fail, 0).
notation(dif, 2).

%!  declare_constraint(+Specification) is det.

declare_constraint(Specification) :-
    (   specification(Specification, Name, Arity, Modes)
    ->  (   is_needed_predicate(Name, Arity),
            \+ recall(constraint(Name, Arity, _))
        ->  problem(built_in(Name/Arity))
        ;   add_constraint(Name, Arity, Modes)
        )
    ;   problem(bad_declaration(Specification))
    ).

% A name may be declared again. The first modes that it is given hold.
add_constraint(Name, Arity, Modes) :-
    current_origin(Origin),
    (   recall(constraint(Name, Arity, _))
    ->  true
    ;   remember(constraint(Name, Arity, Origin))
    ),
    (   ( Modes == none ; recall(modes(Name, Arity, _)) )
    ->  true
    ;   remember(modes(Name, Arity, Modes))
    ).

specification(Specification, _, _, _) :-
    var(Specification),
    !,
    fail.
specification(Name/Arity, Name, Arity, none) :-
    !,
    atom(Name),
    integer(Arity),
    between(0, 250, Arity).
specification(Name, Name, 0, none) :-
    atom(Name),
    !.
specification(Specification, Name, Arity, Modes) :-
    compound(Specification),
    compound_name_arguments(Specification, Name, Modes),
    length(Modes, Arity),
    maplist(is_mode, Modes).

is_mode(Mode) :-
    callable(Mode),
    functor(Mode, Sign, Arity),
    Arity =< 1,
    memberchk(Sign, [+, -, ?]).

declare_abducible(Specification) :-
    (   specification(Specification, Name, Arity, _)
    ->  (   sub_atom(Name, _, 1, 0, '_')
        ->  problem(abducible_name(Name))
        ;   recall(abducible(Name, Arity, _))
        ->  true
        ;   atom_concat(Name, '_', Negation),
            declare_constraint(Name/Arity),
            declare_constraint(Negation/Arity),
            option(compact_abduction, Eager),
            remember(abducible(Name, Arity, Eager)),
            remember(abducible(Negation, Arity, Eager)),
            contradiction_rule(Name, Negation, Arity, Rule),
            current_origin(Origin),
            remember(item(Rule-Origin))
        )
    ;   problem(bad_declaration(Specification))
    ).

%!  symbol_constraint(+Symbol, ?From, ?To, -Constraint) is semidet.
%
%   Constraint is the declared Symbol with its boundaries.

symbol_constraint(Symbol, From, To, Constraint) :-
    (   atom(Symbol)
    ->  Name = Symbol,
        Attributes = []
    ;   compound(Symbol),
        compound_name_arguments(Symbol, Name, Attributes)
    ),
    length(Attributes, Count),
    recall(symbol(Name, Count)),
    !,
    Constraint =.. [Name, From, To|Attributes].

%!  posted_as(+Constraint, -Goal) is det.
%
%   Goal posts Constraint. They differ for a symbol like length/0, whose name
%   Prolog needs for a predicate of its own.

posted_as(Constraint, Goal) :-
    functor(Constraint, Name, Arity),
    (   recall(renamed_symbol(Name, Arity, Hidden))
    ->  Constraint =.. [_|Arguments],
        Goal =.. [Hidden|Arguments]
    ;   Goal = Constraint
    ).

%!  is_constraint(+Term) is semidet.

is_constraint(Term) :-
    callable(Term),
    functor(Term, Name, Arity, _),
    recall(constraint(Name, Arity, _)),
    !.

%!  is_symbol(+Name, +Arity) is semidet.
%
%   The constraint Name/Arity is a declared grammar symbol. Arity counts the two boundaries.

is_symbol(Name, Arity) :-
    Attributes is Arity - 2,
    once(recall(symbol(Name, Attributes))).

%!  option_values(?Name, ?Values) is nondet.
%
%   The options and their values, the default first.

option_values(show_text, [on, off]).
option_values(show_rules, [off, on]).
option_values(lr_optimize, [off, on]).
option_values(verbose_AG, [off, on]).
option_values(compact_abduction, [off, on]).
option_values(boundaries, [auto, any, int, dense_int]).
option_values(tables, [auto, on, off]).

%!  option(+Name, -Value) is det.

option(Name, Value) :-
    (   recall(option_set(Name, Set))
    ->  Value = Set
    ;   option_values(Name, [Value|_])
    ).

set_option(Name, Value) :-
    (   atom(Name),
        option_values(Name, Values)
    ->  (   atom(Value),
            memberchk(Value, Values)
        ->  forget(option_set(Name, _)),
            remember(option_set(Name, Value)),
            ( memberchk(Value, [int, dense_int]) -> remember(source_wants_optimisation) ; true )
        ;   problem(option_value(Name, Value, Values))
        )
    ;   problem(option_name(Name))
    ).

%!  start_source_options is det.
%
%   Options about "later rules" end with the source that set them.

start_source_options :-
    forget(source_wants_optimisation),
    forall(member(Name, [show_rules, lr_optimize, tables]),
           forget(option_set(Name, _))).
