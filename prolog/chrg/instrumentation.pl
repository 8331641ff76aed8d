:- module(chrg_instrumentation,
          [ locate_errors/2,            % +Goal, -Located
            reporting_body/3,           % +Matched, +Body, -Final
            stoppable_clause/2          % +Clause, -Stoppable
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(state).
:- use_module(problems).
:- use_module(declarations).
:- use_module(system_rules, [assumption_constraint/1]).
:- use_module(goal_terms).

/** <module> Additions for when a grammar goes wrong at run time, or is traced
*/

%!  locate_errors(+Goal, -Located) is det.
%
%   An error in Located, a guard or a body, names the line of the current term. The
%   rules of a source that asks for speed are left as they are, and so are rules
%   that are made to be read.

locate_errors(Goal, Located) :-
    (   recall(for_loading),
        \+ recall(source_wants_optimisation),
        option(show_rules, off)
    ->  located(Goal, Located)
    ;   Located = Goal
    ).

located(Goal, Located) :-
    (   control(Goal, Parts, Located, LocatedParts)
    ->  maplist(located, Parts, LocatedParts)
    ;   raises_nothing(Goal)
    ->  Located = Goal
    ;   current_origin(Origin),
        origin_location(Origin, Place),
        Located = catch(Goal, error(Error, Context), chrg_runtime:raised(Place, Error, Context))
    ).

raises_nothing(Goal) :-
    functor(Goal, Name, Arity, _),
    (   memberchk(Name/Arity, [ true/0, fail/0, false/0, (!)/0, (=)/2, (\=)/2, (==)/2, (\==)/2,
                                dif/2, var/1, nonvar/1, atom/1, integer/1, number/1
                              ])
    ;   is_constraint(Goal)
    ;   recall(renamed_symbol(_, Arity, Name))
    ;   \+ \+ assumption_constraint(Goal)
    ),
    !.

%!  reporting_body(+Matched, +Body, -Final) is det.
%
%   Final locates the errors of Body, and reports to the modules that the compilation was
%   given as watcher(Module) and tracer(Module). Matched is
%   matched(From-To, Kept, Removed, Core), with heads as in rules.pl. Core lists the
%   symbols that the rule's results are made of, or is `all`.

reporting_body(matched(Span, KeptHeads, RemovedHeads, Core), Body, Final) :-
    locate_errors(Body, Located),
    maplist(arg(1), KeptHeads, Kept),
    maplist(arg(1), RemovedHeads, Removed),
    append(Kept, Removed, Heads),
    (   recall(tracer(Tracer))
    ->  rule_identity(Rule),
        core_places(Core, Heads, Places),
        traced(Tracer, Firing, Located, Posting),
        Traced = (Tracer:fired(Rule, Span, Kept, Removed, Places, Firing), Posting)
    ;   Traced = Located
    ),
    (   is_watched(Heads, Body),
        recall(watcher(Watcher))
    ->  rule_identity([File, Line, _]),
        watched_span(Span, Heads, From-To),
        Final = (Watcher:firing(File, Line, From, To), Traced)
    ;   Final = Traced
    ).

rule_identity([File, Line, Offset]) :-
    current_origin(Origin),
    origin_location(Origin, File:Line),
    arg(3, Origin, Offset).

% A dictionary's rules are many and start no loop, and dense_int asks for the last bit of speed.
is_watched(Heads, Body) :-
    (   member(Head, Heads),
        Head \= token(_, _, _)
    ->  true
    ;   \+ \+ called_goal(Body, token(_, _, _))
    ),
    option(show_rules, off),
    \+ option(boundaries, dense_int).

% A plain constraint may be what carries a rule on through its work in one place.
watched_span(Span, Heads, Watched) :-
    (   \+ maplist(is_symbol_constraint, Heads)
    ->  Watched = none-none
    ;   Span == none-none
    ->  Heads = [First|_],
        First =.. [_, From, To|_],
        Watched = From-To
    ;   Watched = Span
    ).

is_symbol_constraint(Constraint) :-
    functor(Constraint, Name, Arity, _),
    is_symbol(Name, Arity).

core_places(Core, Heads, Places) :-
    ( Core == all -> include(is_symbol_constraint, Heads, Symbols) ; Symbols = Core ),
    convlist(place_among(Heads), Symbols, Places).

place_among(Heads, Symbol, Place) :-
    nth0(Place, Heads, Head),
    Head == Symbol,
    !.

traced(Tracer, Firing, Goal, Traced) :-
    (   control(Goal, Parts, Traced, TracedParts)
    ->  maplist(traced(Tracer, Firing), Parts, TracedParts)
    ;   posted_symbol(Goal, Symbol)
    ->  Traced = (Tracer:derived(Firing, Symbol), Goal)
    ;   Traced = Goal
    ).

posted_symbol(Goal, Symbol) :-
    compound(Goal),
    compound_name_arguments(Goal, Called, Arguments),
    length(Arguments, Arity),
    ( recall(renamed_symbol(Name, Arity, Called)) -> true ; Name = Called ),
    compound_name_arguments(Symbol, Name, Arguments),
    is_symbol_constraint(Symbol),
    posted_as(Symbol, Posting),
    Posting == Goal.

%!  stoppable_clause(+Clause, -Stoppable) is det.
%
%   Prolog's heartbeat, by which a program can stop a grammar, misses a loop that
%   is made of last calls alone. So a last call to one of the grammar's own
%   constraints or predicates gets an ordinary call before it.

stoppable_clause(Clause, Stoppable) :-
    (   compound(Clause),
        compound_name_arguments(Clause, Neck, [Head, Body0]),
        memberchk(Neck, [(:-), (=>)])
    ->  stoppable(Body0, Body),
        compound_name_arguments(Stoppable, Neck, [Head, Body])
    ;   Stoppable = Clause
    ).

stoppable(Goal, Stoppable) :-
    (   \+ callable(Goal)
    ->  Stoppable = Goal
    ;   Goal = (Either0 ; Or0)
    ->  Stoppable = (Either ; Or),
        stoppable(Either0, Either),
        stoppable(Or0, Or)
    ;   control(Goal, [First, Last0], Stoppable, [First, Last])
    ->  stoppable(Last0, Last)
    ;   functor(Goal, Name, Arity, _),
        (   recall(constraint(Name, Arity, _))
        ;   recall(renamed_symbol(_, Arity, Name))
        ;   recall(defined(Name, Arity, _))
        )
    ->  Stoppable = ('$chrg_beat', Goal)
    ;   Stoppable = Goal
    ).
