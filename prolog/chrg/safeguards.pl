:- module(chrg_safeguards,
          [ locate_errors/2,            % +Goal, -Located
            stoppable_clause/2          % +Clause, -Stoppable
          ]).
:- use_module(library(apply)).
:- use_module(state).
:- use_module(problems).
:- use_module(declarations).
:- use_module(features, [assumption_constraint/1]).
:- use_module(bodies, [control/4]).

/** <module> Additions for when a grammar goes wrong at run time
*/

%!  locate_errors(+Goal, -Located) is det.
%
%   An error in Located, a guard or a body, names the line of the current term. The
%   rules of a source that asks for speed are left as they are, and so are rules
%   that are made to be read.

locate_errors(Goal, Located) :-
    (   recall(locating),
        \+ recall(source_is_tuned),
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
        origin_place(Origin, Place),
        Located = catch(Goal, error(Error, Context), chrg_runtime:raised(Place, Error, Context))
    ).

raises_nothing(Goal) :-
    functor(Goal, Name, Arity, _),
    (   memberchk(Name/Arity, [ true/0, fail/0, false/0, !/0, (=)/2, (\=)/2, (==)/2, (\==)/2,
                                dif/2, var/1, nonvar/1, atom/1, integer/1, number/1
                              ])
    ;   is_constraint(Goal)
    ;   recall(renamed(_, Arity, Name))
    ;   \+ \+ assumption_constraint(Goal)
    ),
    !.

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
        ;   recall(renamed(_, Arity, Name))
        ;   recall(defined(Name, Arity, _))
        )
    ->  Stoppable = ('$chrg_beat', Goal)
    ;   Stoppable = Goal
    ).
