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
            start_source_options/0,
            new_name/2                  % +Stem, -Name
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(operators).
:- use_module(state).
:- use_module(diagnostics).
:- use_module(system_rules).

/** <module> Declarations and options

The declarations of symbols, constraints and abducibles, and the options, become facts of the
compilation, which state.pl lists. This module also answers questions about them.

A symbol is declared with the number of its attributes, and its constraint has two more
arguments, for the boundaries. So `:- chrg_symbols word/1` gives the facts symbol(word, 1) and
constraint(word, 3, Origin).
*/

% The most arguments that a declaration may have. The limit is arbitrary.
highest_arity(250).

%!  declare_predefined is det.
%
%   Declare the symbols that every grammar has.

declare_predefined :-
    forall(member(Name/Attributes, [token/1, all/0]),
           ( Arity is Attributes + 2,
             remember(symbol(Name, Attributes)),
             remember(constraint(Name, Arity, predefined))
           )).

%!  declaration(+Directive) is semidet.
%
%   Carry out Directive, if it is a declaration.

declaration(chrg_symbol(List)) :- declare_each(declare_symbol, List).
declaration(chrg_symbols(List)) :- declare_each(declare_symbol, List).
declaration(chr_constraint(List)) :- declare_each(declare_constraint, List).
declaration(chr_constraints(List)) :- declare_each(declare_constraint, List).
declaration(constraints(List)) :- declare_each(declare_constraint, List).
declaration(chrg_abducible(List)) :- declare_each(declare_abducible, List).
declaration(chrg_abducibles(List)) :- declare_each(declare_abducible, List).
declaration(chrg_option(Name, Value)) :- set_option(Name, Value).
declaration(chr_option(Name, Value)) :- pass_to_chr(chr_option(Name, Value)).
declaration(chr_type(Type)) :- pass_to_chr(chr_type(Type)).
declaration(chr_declaration(Fact)) :- pass_to_chr(chr_declaration(Fact)).
declaration(handler(_)).

% Specifications is a list or a conjunction.
declare_each(Declare, Specifications) :-
    (   is_list(Specifications)
    ->  List = Specifications
    ;   once(comma_list(Specifications, List))
    ),
    forall(member(Specification, List), call(Declare, Specification)).

pass_to_chr(Directive) :-
    ( Directive == chr_option(optimize, full) -> remember(source_wants_optimisation) ; true ),
    current_origin(Origin),
    remember(chr_directive(Directive, Origin)).

declare_symbol(Specification) :-
    (   specification(Specification, Name, Attributes, Modes)
    ->  (   is_notation(Name, Attributes)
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

%!  is_needed_predicate(+Name, +Arity) is semidet.
%
%   No constraint can have this name: it is an ISO built-in, which Prolog does not let a module
%   redefine, or the code that CHR generates calls it.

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

% In a rule, these are part of the notation, so they cannot be symbols.
is_notation(optional, 1).
is_notation(optional, 2).
is_notation(true, 0).
is_notation(false, 0).
is_notation(fail, 0).
is_notation(dif, 2).

%!  declare_constraint(+Specification) is det.
%
%   Declare a plain CHR constraint, which has no boundaries.

declare_constraint(Specification) :-
    (   specification(Specification, Name, Arity, Modes)
    ->  (   is_needed_predicate(Name, Arity),
            \+ recall(constraint(Name, Arity, _))
        ->  problem(built_in(Name/Arity))
        ;   add_constraint(Name, Arity, Modes)
        )
    ;   problem(bad_declaration(Specification))
    ).

% A constraint may be declared more than once. The first modes that it is given are kept.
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

%!  specification(+Specification, -Name, -Arity, -Modes) is semidet.
%
%   Specification is Name/Arity, a bare Name, or a term of modes such as `word(+, ?int)`. Modes
%   lists those modes, or is `none`.

specification(Specification, _, _, _) :-
    var(Specification),
    !,
    fail.
specification(Name/Arity, Name, Arity, none) :-
    !,
    atom(Name),
    integer(Arity),
    highest_arity(Highest),
    between(0, Highest, Arity).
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

% An abducible `p` declares the constraints `p` and `p_`, its negation, and adds a rule that
% fails if both hold.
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

%!  new_name(+Stem, -Name) is det.
%
%   Name, such as 'some#1', is for a symbol or a constraint that the translator adds. The # tells
%   it from the author's own.

new_name(Stem, Name) :-
    aggregate_all(count, recall(added_name(_)), Count),
    Number is Count + 1,
    format(atom(Name), '~w#~d', [Stem, Number]),
    remember(added_name(Name)).

%!  symbol_constraint(+Symbol, ?From, ?To, -Constraint) is semidet.
%
%   Constraint is Symbol with the boundaries From and To. Fails if Symbol is not declared.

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
%   Calling Goal adds Constraint to the store. The two differ only for a symbol such as
%   length/0, whose constraint would clash with a predicate that Prolog needs. That one is
%   posted as 'length symbol'/2.

posted_as(Constraint, Goal) :-
    functor(Constraint, Name, Arity),
    (   recall(renamed_symbol(Name, Arity, Hidden))
    ->  Constraint =.. [_|Arguments],
        Goal =.. [Hidden|Arguments]
    ;   Goal = Constraint
    ).

%!  is_constraint(+Term) is semidet.
%
%   Term is a declared constraint: a plain one, or a symbol with its boundaries.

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
%
%   Value is the value of the chrg_option Name at this point of the grammar.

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
%   Reset the options that apply to the rules after them, since those last only until the end of
%   the source that set them.

start_source_options :-
    forget(source_wants_optimisation),
    forall(member(Name, [show_rules, lr_optimize, tables]),
           forget(option_set(Name, _))).
