:- module(chrg_positions, [sum/2]).
:- set_module(base(system)).            % a grammar in `user` may redefine built-ins
:- set_prolog_flag(optimise, true).

/** <module> Finding stored symbols by their boundaries

partner_indexing.pl has CHR's code call these predicates. An *index* holds the suspensions of
one symbol by one of its boundaries, in a global variable:

    index(Array, Top, Longest)

Top is the highest position in use, and Longest the longest span. Array has
bucket(Credit, Suspensions) for each position in use, the newest first, as in CHR's own
lists. Removed suspensions stay until Credit more have entered. Once a symbol has entered
whose boundaries are no array positions, Array is `unplaced`.

Each search is given All, the list that CHR would have gone through, and gives Some, in the
same order, with every member that can match. If it cannot tell, that is All.
*/

:- public
    new/2, enter/4, at/4, at_both/6, near/4, along/4, along_lazily/4, resume/2, within/6.

%!  new(+Name, +Usable) is det.
%
%   Make an empty index. Backtracking empties it again.

new(Name, Usable) :-
    ( Usable == true -> functor(Array, array, 128) ; Array = unplaced ),
    nb_setval(Name, index(Array, -1, 0)).

%!  enter(+Name, +Side, +Place, +Suspension) is det.
%
%   The boundaries are the arguments of Suspension from Place on. Side is `start` or `end`.

enter(Name, Side, Place, Suspension) :-
    nb_getval(Name, Index),
    Index = index(Array, Top, Longest),
    arg(Place, Suspension, From),
    Next is Place + 1,
    arg(Next, Suspension, To),
    (   compound(Array),
        integer(From), integer(To), 0 =< From, From =< To, To < 4_000_000
    ->  ( Side == start -> Position = From ; Position = To ),
        ( Position > Top -> setarg(2, Index, Position) ; true ),
        Length is To - From,
        ( Length > Longest -> setarg(3, Index, Length) ; true ),
        Slot is Position + 1,
        (   arg(Slot, Array, Bucket)
        ->  true
        ;   grow(Array, Slot, Larger),
            setarg(1, Index, Larger),
            arg(Slot, Larger, Bucket)
        ),
        (   var(Bucket)
        ->  Bucket = bucket(2, [Suspension])
        ;   push(Bucket, Suspension)
        )
    ;   setarg(1, Index, unplaced)
    ).

grow(Array, Slot, Larger) :-
    Size is 2 * Slot,
    functor(Larger, array, Size),
    Array =.. [_|Buckets],
    Larger =.. [_|Slots],
    '$append'(Buckets, _, Slots).

push(Bucket, Suspension) :-
    Bucket = bucket(Credit0, Older0),
    (   Credit0 > 0
    ->  Credit is Credit0 - 1,
        Older = Older0
    ;   living(Older0, Older, []),
        length([Suspension|Older], Credit)
    ),
    setarg(1, Bucket, Credit),
    setarg(2, Bucket, [Suspension|Older]).

living([], Tail, Tail).
living([Suspension|Suspensions], Living, Tail) :-
    arg(2, Suspension, State),
    ( State == removed -> Living = Rest ; Living = [Suspension|Rest] ),
    living(Suspensions, Rest, Tail).

%!  at(+Name, +Position, +All, -Some) is det.

at(Name, Position, All, Some) :-
    nb_getval(Name, Index),
    Index = index(Array, _, _),
    (   integer(Position),
        compound(Array)
    ->  Slot is Position + 1,
        (   Slot > 0,
            arg(Slot, Array, Bucket),
            nonvar(Bucket)
        ->  Bucket = bucket(_, Some)
        ;   Some = []
        )
    ;   Some = All
    ).

%!  at_both(+Starts, +From, +Ends, +To, +All, -Some) is det.

at_both(Starts, From, Ends, To, All, Some) :-
    at(Starts, From, All, Starting),
    at(Ends, To, All, Ending),
    ( is_no_longer(Starting, Ending) -> Some = Starting ; Some = Ending ).

is_no_longer([], _).
is_no_longer([_|Ones], [_|Others]) :-
    is_no_longer(Ones, Others).

%!  near(+Starts, +Ends, +Symbol, -Some) is semidet.
%
%   Some are at a boundary that Symbol has. Fails if the indexes cannot tell.

near(Starts, Ends, Symbol, Some) :-
    arg(1, Symbol, From),
    arg(2, Symbol, To),
    (   integer(From), integer(To)
    ->  at_both(Starts, From, Ends, To, none, Found)
    ;   integer(From)
    ->  at(Starts, From, none, Found)
    ;   at(Ends, To, none, Found)
    ),
    living(Found, Some, []).

%!  along(+Position, +Route, +All, -Some) is det.
%
%   Route leads from Position to those sought. It is one of:
%
%     - to(Name): they are here in that index
%     - over(Name, Place, Route): go on from the other boundary of each symbol that is here
%     - by(Least, Most, Route): go on from each position at such a distance

along(Position, Route, All, Some) :-
    (   is_long(All),
        reached(Position, Route, Reached)
    ->  Some = Reached
    ;   Some = All
    ).

% A short list is tried sooner than it is narrowed.
is_long([_, _, _, _|_]).

reached(Position, Route, Reached) :-
    integer(Position),
    follow(Route, [Position-Position], Reached).

follow(to(Name), Ranges, Reached) :-
    gathered(Name, Ranges, Found),
    sort(1, @>, Found, Reached).
follow(over(Name, Place, Route), Ranges, Reached) :-
    gathered(Name, Ranges, Found),
    (   Found == []
    ->  Reached = []
    ;   other_ends(Found, Place, Ends),
        sort(Ends, Distinct),
        follow(Route, Distinct, Reached)
    ).
follow(by(Least, Most, Route), Ranges, Reached) :-
    sum(Least, Low),
    sum(Most, High),
    widened(Ranges, Low, High, Wider),
    follow(Route, Wider, Reached).

other_ends([], _, []).
other_ends([Suspension|Suspensions], Place, [End-End|Ends]) :-
    arg(Place, Suspension, End),
    other_ends(Suspensions, Place, Ends).

widened([], _, _, []).
widened([First0-Last0|Ranges], Low, High, [First-Last|Wider]) :-
    First is First0 + Low,
    Last is Last0 + High,
    widened(Ranges, Low, High, Wider).

gathered(Name, Ranges, Found) :-
    nb_getval(Name, Index),
    Index = index(Array, Top, _),
    compound(Array),
    gather_ranges(Ranges, Array, Top, Found).

gather_ranges([], _, _, []).
gather_ranges([First-Last|Ranges], Array, Top, Found) :-
    Slot is max(First, 0) + 1,
    LastSlot is min(Last, Top) + 1,
    gather(Slot, LastSlot, Array, Found, Rest),
    gather_ranges(Ranges, Array, Top, Rest).

gather(Slot, LastSlot, Array, Found, Tail) :-
    (   Slot > LastSlot
    ->  Found = Tail
    ;   arg(Slot, Array, Bucket),
        (   var(Bucket)
        ->  Rest = Found
        ;   Bucket = bucket(_, Suspensions),
            living(Suspensions, Found, Rest)
        ),
        Next is Slot + 1,
        gather(Next, LastSlot, Array, Rest, Tail)
    ).

%!  sum(+Sum, -Value) is semidet.
%
%   Sum is an integer, or adds and subtracts terms that all turn out to be integers.

sum(Sum, Value) :-
    (   integer(Sum)
    ->  Value = Sum
    ;   Sum = Rest + Term
    ->  integer(Term), sum(Rest, Part), Value is Part + Term
    ;   Sum = Rest - Term,
        integer(Term), sum(Rest, Part), Value is Part - Term
    ).

%!  along_lazily(+Position, +Route, +All, -Some) is det.
%!  resume(+Later, -Some) is det.
%
%   For a loop that fires as it goes. A firing may add a symbol that opens a new way
%   along Route, so Some has a term for resume/2 as its tail.

along_lazily(Position, Route, All, Some) :-
    (   is_long(All),
        reached(Position, Route, Reached)
    ->  one_by_one(Reached, way(Position, Route, All), Some)
    ;   Some = All
    ).

one_by_one([], _, []).
one_by_one([Next|Others], Way, [Next|later(Next, Others, Created, Way)]) :-
    nb_getval(chr_id, Created).

resume(later(Last, Others, Created, Way), Some) :-
    (   nb_getval(chr_id, Created)
    ->  one_by_one(Others, Way, Some)
    ;   Way = way(Position, Route, All),
        ( reached(Position, Route, Again) -> true ; sort(1, @>, All, Again) ),
        older(Again, Last, Older),
        one_by_one(Older, Way, Some)
    ).

older([], _, []).
older([Suspension|Suspensions], Last, Older) :-
    (   Suspension @< Last
    ->  Older = [Suspension|Suspensions]
    ;   older(Suspensions, Last, Older)
    ).

%!  within(+Name, +Least, +Most, +Reach, +All, -Some) is det.
%
%   Those sought are at Least or later in the index, at Most or earlier, and no further than
%   their own length beyond Reach. The last two may be `none`. In a wide range CHR's way is
%   kept, since it may well stop at the first that it tries.

within(Name, Least, Most, Reach, All, Some) :-
    (   is_long(All),
        nb_getval(Name, Index),
        Index = index(_, Top, Longest),
        sum(Least, First),
        limited(Most, 0, Top, Limit),
        limited(Reach, Longest, Limit, Last),
        Last - First < 256,
        follow(to(Name), [First-Last], Reached)
    ->  Some = Reached
    ;   Some = All
    ).

limited(Sum, Slack, Limit0, Limit) :-
    (   sum(Sum, Value)
    ->  Limit is min(Limit0, Value + Slack)
    ;   Limit = Limit0
    ).
