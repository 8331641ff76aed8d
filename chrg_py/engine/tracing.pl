:- module(chrg_tracing,
          [ restart_firings/0,
            take_firings/1,             % -Firings
            standing_firings/1,         % -Numbers
            derivations/1               % -Events
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2, reverse/2]).

/** <module> Recording the firings of a grammar that is compiled for tracing

The rules of such a grammar call fired/6 and derived/2 (instrumentation.pl of library(chrg)).
Firings are numbered from 1, and are recorded in two ways.

The facts firing/5 survive backtracking, so they include firings that were undone.

The backtrackable global variable `chrg_events` lists the *events* that have not been undone,
the newest first. Python builds parse trees from them. An event is one of:

  - [fired, Number, [File, Line, Offset], Kept, Removed, Core]: a rule fired. Kept and Removed
    are the constraints that it matched. Core has the indexes of the symbols of its core,
    counting from 0 through Kept and then Removed.
  - [derived, Number, Symbol]: the firing with this Number posted Symbol.
*/

:- public fired/6, derived/2.
:- thread_local firing/5.

% This bounds the memory for the facts of a grammar that loops. The value is arbitrary.
most_firings(100_000).

%!  fired(+Rule, +Span, +Kept, +Removed, +Core, -Number) is det.
%!  derived(+Number, +Symbol) is det.
%
%   Called as a rule's body begins, and before it posts a symbol.

fired(Rule, From-To, Kept, Removed, Core, Number) :-
    ( nb_current(chrg_firings, Count) -> true ; Count = 0 ),
    Number is Count + 1,
    nb_setval(chrg_firings, Number),
    add_event([fired, Number, Rule, Kept, Removed, Core]),
    Rule = [File, Line, _],
    (   most_firings(Most),
        Number > Most
    ->  true
    ;   integer(From),
        integer(To)
    ->  assertz(firing(Number, File, Line, From, To))
    ;   assertz(firing(Number, File, Line, none, none))
    ).

derived(Number, Symbol) :-
    add_event([derived, Number, Symbol]).

add_event(Event) :-
    events(Events),
    b_setval(chrg_events, [Event|Events]).

events(Events) :-
    ( nb_current(chrg_events, Events) -> true ; Events = [] ).

%!  restart_firings is det.
%!  take_firings(-Firings) is det.
%
%   Restart the numbering, or take the firings since the last call of either, undone or not.
%   Each is a list [Number, File, Line, From, To]. Those numbered above most_firings/1 are left
%   out.

restart_firings :-
    nb_setval(chrg_firings, 0),
    take_firings(_).

take_firings(Firings) :-
    findall([Number, File, Line, From, To], retract(firing(Number, File, Line, From, To)), Firings).

%!  standing_firings(-Numbers) is det.
%!  derivations(-Events) is det.
%
%   The numbers of the firings that have not been undone, and their events with the oldest
%   first.

standing_firings(Numbers) :-
    events(Events),
    findall(Number, member([fired, Number|_], Events), Numbers).

derivations(Events) :-
    events(Backwards),
    reverse(Backwards, Events).
