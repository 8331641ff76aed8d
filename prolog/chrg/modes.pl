:- module(chrg_modes,
          [ boundary_modes/2,           % +Rules, -Modes
            argument_modes/3,           % +BoundaryModes, +Indicator, -Modes
            wants_optimisation/0
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(ordsets)).
:- use_module(operators).
:- use_module(state).
:- use_module(declarations).
:- use_module(goal_terms).

/** <module> Choosing the modes that CHR is told for the boundaries of symbols

A CHR mode says that an argument is always ground (`+`) or may be anything (`?`). By default
boundaries have the mode `?`, and partner_indexing.pl indexes them.

CHR's optimiser, and its own indexes on attributes, work best if boundaries are declared ground.
So they are declared `+` in a grammar that asks for the optimiser, in a symbol that has an
attribute of mode `+`, and in a grammar that is written as CHR text, which has no other index.
The exception is a symbol that the grammar might post with an unbound boundary. The option
`boundaries` replaces this analysis, unless it is `auto`.
*/

%!  wants_optimisation is semidet.
%
%   The grammar asks for CHR's optimisations. They are not the default, since they may change
%   which of several matches is found first.

wants_optimisation :-
    (   recall(chr_directive(chr_option(optimize, Level), _))
    ->  Level \== off
    ;   recall(chr_directive(chr_option(debug, off), _))
    ->  true
    ;   option(boundaries, Type),
        memberchk(Type, [int, dense_int])
    ).

%!  boundary_modes(+Rules, -Modes) is det.
%
%   Modes is boundaries(Mode, Unground). The symbols whose Name/Arity is in the ordered set
%   Unground have boundaries of the mode `?`, and all others have Mode.

boundary_modes(Rules, Modes) :-
    option(boundaries, Type),
    (   memberchk(Type, [int, dense_int])
    ->  Modes = boundaries(+Type, [])
    ;   Type == auto,
        findall(Symbol, symbol_indicator(Symbol), Symbols),
        partition(wants_ground_boundaries, Symbols, [_|_], Others),
        findall(rule(_, [], [], true, Body, []), prolog_body(Body), Clauses),
        append(Clauses, Rules, All),
        \+ calls_built_goals(All)
    ->  unground_symbols(All, [], Posted),
        append(Posted, Others, Unsorted),
        sort(Unsorted, Unground),
        Modes = boundaries(+, Unground)
    ;   Modes = boundaries(?, [])
    ).

symbol_indicator(Name/Arity) :-
    recall(symbol(Name, Attributes)),
    Arity is Attributes + 2.

wants_ground_boundaries(Name/Arity) :-
    (   wants_optimisation
    ;   recall(as_text)
    ;   recall(modes(Name, Arity, Modes)),
        member(Mode, Modes),
        functor(Mode, +, _)
    ),
    !.

prolog_body(Body) :-
    (   recall(prolog_term((_ :- Body)))
    ;   recall(prolog_term((_ => Body)))
    ;   recall(after_loading((:- Body)))
    ).

% The grammar builds terms with =../2 or functor/3, and also calls a variable. It could then
% post any symbol, with any boundaries.
calls_built_goals(Rules) :-
    once(( sub_term(Building, Rules),
           ( subsumes_term(_ =.. _, Building) ; subsumes_term(functor(_, _, _), Building) )
         )),
    member(rule(_, _, _, Guard, Body, _), Rules),
    calls_variable((Guard, Body)),
    !.

calls_variable(Goal) :-
    (   var(Goal)
    ->  true
    ;   control(Goal, Parts, _, _)
    ->  member(Part, Parts),
        calls_variable(Part)
    ;   compound(Goal),
        compound_name_arguments(Goal, Name, [Called|_]),
        memberchk(Name, [call, once, ignore, catch, maplist]),
        calls_variable(Called)
    ).

%!  unground_symbols(+Rules, +Unground0, -Unground) is det.
%
%   Unground are the symbols that may be posted with an unbound boundary. A rule that matches
%   such a symbol may pass its boundary on to another, so the search repeats until it finds no
%   more.

unground_symbols(Rules, Unground0, Unground) :-
    findall(Symbol, ( member(Rule, Rules), may_post_unground(Rule, Unground0, Symbol) ), Found),
    sort(Found, Unground1),
    (   Unground1 == Unground0
    ->  Unground = Unground0
    ;   unground_symbols(Rules, Unground1, Unground)
    ).

% The rule mentions Symbol with a boundary that is neither a boundary of a ground symbol in its
% head nor computed by is/2 in its guard.
may_post_unground(rule(_, Kept, Removed, Guard, Body, _), Unground, Symbol) :-
    sub_term(Posted, Guard-Body),
    boundaries(Posted, Symbol, Boundaries),
    term_variables(Boundaries, Variables),
    member(Variable, Variables),
    \+ ( ( member(Head#_, Kept) ; member(Head#_, Removed) ),
         boundaries(Head, Matched, Known),
         \+ ord_memberchk(Matched, Unground),
         occurs_in(Variable, Known)
       ),
    \+ ( called_goal(Guard, Result is _),
         Result == Variable
       ).

boundaries(Constraint, Name/Arity, From-To) :-
    compound(Constraint),
    compound_name_arity(Constraint, Called, Arity),
    ( recall(renamed_symbol(Name, Arity, Called)) -> true ; Name = Called ),
    is_symbol(Name, Arity),
    arg(1, Constraint, From),
    arg(2, Constraint, To).

%!  argument_modes(+BoundaryModes, +Indicator, -Modes) is det.
%
%   Modes lists the mode of each argument of the constraint Indicator. BoundaryModes comes from
%   boundary_modes/2.

argument_modes(boundaries(Default, Unground), Name/Arity, Modes) :-
    (   recall(modes(Name, Arity, Declared))
    ->  true
    ;   is_symbol(Name, Arity)
    ->  Attributes is Arity - 2,
        unknown_modes(Attributes, Unknown),
        Declared = [boundary, boundary|Unknown]
    ;   unknown_modes(Arity, Declared)
    ),
    (   Declared = [boundary, boundary|Others]
    ->  ( ord_memberchk(Name/Arity, Unground) -> Mode = (?) ; Mode = Default ),
        Modes = [Mode, Mode|Others]
    ;   Modes = Declared
    ).

unknown_modes(Count, Modes) :-
    length(Modes, Count),
    maplist(=(?), Modes).
