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

/** <module> The modes of boundaries

CHR's optimiser, and its indexes on attributes, work best if boundaries are declared
ground. A grammar that asks for either gets that, unless it may post the symbol with a
boundary that is still unknown. So does a grammar that is written out as CHR text, which
has no other index. Elsewhere boundaries may be anything, and partner_indexing.pl indexes them.
*/

%!  wants_optimisation is semidet.
%
%   The grammar asks for CHR's optimisations. They are not the default, since
%   they may change which of several matches is found first.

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
%   Modes is boundaries(Mode, Loose): all symbols have boundaries of Mode, but for
%   those whose indicators are in Loose.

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
    ->  loose_symbols(All, [], Posted),
        append(Posted, Others, Unsorted),
        sort(Unsorted, Loose),
        Modes = boundaries(+, Loose)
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

% Then any symbol could be posted.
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

loose_symbols(Rules, Loose0, Loose) :-
    findall(Symbol, ( member(Rule, Rules), posts_loosely(Rule, Loose0, Symbol) ), Found),
    sort(Found, Loose1),
    (   Loose1 == Loose0
    ->  Loose = Loose0
    ;   loose_symbols(Rules, Loose1, Loose)
    ).

posts_loosely(rule(_, Kept, Removed, Guard, Body, _), Loose, Symbol) :-
    sub_term(Posted, Guard-Body),
    boundaries(Posted, Symbol, Boundaries),
    term_variables(Boundaries, Variables),
    member(Variable, Variables),
    \+ ( ( member(Head#_, Kept) ; member(Head#_, Removed) ),
         boundaries(Head, Matched, Known),
         \+ ord_memberchk(Matched, Loose),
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

argument_modes(boundaries(Usual, Loose), Name/Arity, Modes) :-
    (   recall(modes(Name, Arity, Declared))
    ->  true
    ;   is_symbol(Name, Arity)
    ->  Attributes is Arity - 2,
        unknown_modes(Attributes, Unknown),
        Declared = [boundary, boundary|Unknown]
    ;   unknown_modes(Arity, Declared)
    ),
    (   Declared = [boundary, boundary|Others]
    ->  ( ord_memberchk(Name/Arity, Loose) -> Mode = (?) ; Mode = Usual ),
        Modes = [Mode, Mode|Others]
    ;   Modes = Declared
    ).

unknown_modes(Count, Modes) :-
    length(Modes, Count),
    maplist(=(?), Modes).
