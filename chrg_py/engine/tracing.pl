:- module(chrg_tracing,
          [ restart_firings/0,
            take_firings/1,             % -Firings
            standing_firings/1,         % -Numbers
            derivations/1               % -Events
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2, reverse/2]).

/** <module> What the rules of a grammar report when it is compiled for tracing

The backtrackable variable `chrg_events` lists, newest first, what has not been undone:

    [fired, Number, [File, Line, Offset], Kept, Removed, Core]
    [derived, Number, Symbol]

Kept and Removed are the constraints that the rule matched, and Core has the places
among them, from 0, of the symbols that its results are made of.
*/

:- public fired/6, derived/2.
:- thread_local firing/5.

most_firings(100_000).

%!  fired(+Rule, +Span, +Kept, +Removed, +Core, -Number) is det.
%!  derived(+Number, +Symbol) is det.
%
%   Called as a rule's body begins, and before it posts a symbol.

fired(Rule, From-To, Kept, Removed, Core, Number) :-
    ( nb_current(chrg_firings, Count) -> true ; Count = 0 ),
    Number is Count + 1,
    nb_setval(chrg_firings, Number),
    note([fired, Number, Rule, Kept, Removed, Core]),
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
    note([derived, Number, Symbol]).

note(Event) :-
    events(Events),
    b_setval(chrg_events, [Event|Events]).

events(Events) :-
    ( nb_current(chrg_events, Events) -> true ; Events = [] ).

%!  restart_firings is det.
%!  take_firings(-Firings) is det.
%
%   Firings are those since the last call, undone or not, as lists
%   [Number, File, Line, From, To]. Only the first 100,000 after a restart are kept.

restart_firings :-
    nb_setval(chrg_firings, 0),
    take_firings(_).

take_firings(Firings) :-
    findall([Number, File, Line, From, To], retract(firing(Number, File, Line, From, To)), Firings).

%!  standing_firings(-Numbers) is det.
%!  derivations(-Events) is det.
%
%   The firings that were not undone, and all such events with the oldest first.

standing_firings(Numbers) :-
    events(Events),
    findall(Number, member([fired, Number|_], Events), Numbers).

derivations(Events) :-
    events(Backwards),
    reverse(Backwards, Events).
