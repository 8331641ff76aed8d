:- module(chrg_instrumentation,
          [ locate_errors/2,            % +Goal, -Located
            reporting_body/3,           % +Matched, +Body, -Final
            stoppable_clause/2          % +Clause, -Stoppable
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(state).
:- use_module(diagnostics).
:- use_module(declarations).
:- use_module(system_rules, [assumption_constraint/1]).
:- use_module(goal_terms).

/** <module> Code that is added to rules, to locate errors, stop loops and trace firings

A grammar that is compiled for loading gets up to four additions:

  - A catch/3 around each goal of a guard or a body, which adds the rule's file and line to an
    error.
  - A call to Watcher:firing(File, Line, From, To) as a rule fires, if the compilation has the
    option watcher(Watcher). This lets the caller find a rule that loops.
  - Calls to Tracer:fired/6 as a rule fires, and to Tracer:derived/2 before it posts a symbol,
    if the compilation has the option tracer(Tracer).
  - A call to '$chrg_beat' before last calls, so that any loop can be interrupted.
*/

%!  locate_errors(+Goal, -Located) is det.
%
%   Located is Goal, a guard or a body, such that an error in it names the line of the current
%   term. Goal is left as it is in a source that asks for optimisation, and in rules that are
%   printed for people to read.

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
        origin_location(Origin, Location),
        Located = catch(Goal, error(Error, Context), chrg_runtime:raised(Location, Error, Context))
    ).

% Goal needs no catch/3: it cannot raise an error, or it is a constraint, whose rules have their
% own.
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
%   Final is Body with its errors located, and with the calls to the watcher and the tracer.
%   Matched is matched(From-To, Kept, Removed, Core): the span of the core, the heads as in
%   rules.pl, and the symbols of the core. A plain CHR rule has none-none and `all` for the
%   first and the last.

reporting_body(matched(Span, KeptHeads, RemovedHeads, Core), Body, Final) :-
    locate_errors(Body, Located),
    maplist(arg(1), KeptHeads, Kept),
    maplist(arg(1), RemovedHeads, Removed),
    append(Kept, Removed, Heads),
    (   recall(tracer(Tracer))
    ->  rule_identity(Rule),
        core_indexes(Core, Heads, Indexes),
        traced(Tracer, Firing, Located, Posting),
        Traced = (Tracer:fired(Rule, Span, Kept, Removed, Indexes, Firing), Posting)
    ;   Traced = Located
    ),
    (   is_watched(Heads, Body),
        recall(watcher(Watcher))
    ->  rule_identity([File, Line, _]),
        watched_span(Span, Heads, From-To),
        Final = (Watcher:firing(File, Line, From, To), Traced)
    ;   Final = Traced
    ).

% The offset in the source tells apart rules that share a line.
rule_identity([File, Line, Offset]) :-
    current_origin(Origin),
    origin_location(Origin, File:Line),
    arg(3, Origin, Offset).

%!  is_watched(+Heads, +Body) is semidet.
%
%   The rule reports to the watcher. One that matches only tokens and posts none does not,
%   because it cannot start a loop and a dictionary has many such rules. Nor does any rule under
%   dense_int, which asks for the highest speed, or under show_rules.

is_watched(Heads, Body) :-
    (   member(Head, Heads),
        Head \= token(_, _, _)
    ->  true
    ;   \+ \+ called_goal(Body, token(_, _, _))
    ),
    option(show_rules, off),
    \+ option(boundaries, dense_int).

%!  watched_span(+Span, +Heads, -Watched) is det.
%
%   Watched is the span that the rule reports. Firing again and again over one span suggests a
%   loop. That does not hold for a rule that matches a plain constraint, which may be counting
%   through a long computation, so such a rule reports none-none.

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

% Indexes says where the symbols of Core are among Heads, counting from 0.
core_indexes(Core, Heads, Indexes) :-
    ( Core == all -> include(is_symbol_constraint, Heads, Symbols) ; Symbols = Core ),
    convlist(index_among(Heads), Symbols, Indexes).

index_among(Heads, Symbol, Index) :-
    nth0(Index, Heads, Head),
    Head == Symbol,
    !.

% Traced is Goal, with a report to Tracer before each symbol that it posts.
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
%   A program can stop a running grammar from Prolog's heartbeat, a hook that is called every so
%   many inferences. But the heartbeat misses a loop that consists of last calls alone. So each
%   last call to one of the grammar's constraints or predicates is preceded by an ordinary call,
%   to the fact '$chrg_beat'.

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
