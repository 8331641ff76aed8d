:- module(chrg_positions,
          [ sum/2                       % +Sum, -Value
          ]).
:- set_module(base(system)).            % a grammar in `user` may redefine built-ins
:- set_prolog_flag(optimise, true).

/** <module> Indexes that find stored symbols by their boundaries at run time

partner_indexing.pl makes CHR's code call these predicates. An *index* holds the *suspensions*
(CHR's records of stored constraints) of one symbol, by their start or by their end. It is the
value of a global variable, called Name below:

    index(Array, Top, Longest)

Top is the highest position in use, and Longest the length of the longest span. For each
position P in use, argument P+1 of Array is bucket(Countdown, Suspensions), with the newest
suspension first, as in CHR's own lists. Suspensions that CHR has removed stay in a bucket until
Countdown more have entered it. Array becomes the atom `unusable` when a symbol enters whose
boundaries cannot index an array, such as unbound ones.

The first argument of a suspension is an id that grows with time, so the standard order of terms
sorts suspensions by age. The second is its state.

Each search takes All, the list that CHR would have gone through, and gives Candidates, which
has every member of All that can match, in the same order. If the index cannot tell which those
are, Candidates is All.
*/

:- public
    new/2, enter/4, at/4, at_both/6, near/4, along/4, along_lazily/4, resume/2, within/6.

% Two limits, which are expanded inline as they are on hot paths. The first keeps a huge boundary
% from allocating a huge array. The second is the widest range of positions that is scanned.
% Both values are arbitrary, and table_runtime.pl has the same.
goal_expansion(fits_array(Position), Position < 4_000_000).
goal_expansion(is_narrow(First, Last), Last - First < 256).

%!  new(+Name, +Usable) is det.
%
%   Make an empty index, with an array of an arbitrary initial size. Entries are added by
%   backtrackable assignment, so backtracking empties the index again.

new(Name, Usable) :-
    ( Usable == true -> functor(Array, array, 128) ; Array = unusable ),
    nb_setval(Name, index(Array, -1, 0)).

%!  enter(+Name, +Side, +FromArg, +Suspension) is det.
%
%   Add Suspension to the index by its `start` or its `end`, as Side says. Its boundaries are
%   its argument FromArg and the next.

enter(Name, Side, FromArg, Suspension) :-
    nb_getval(Name, Index),
    Index = index(Array, Top, Longest),
    arg(FromArg, Suspension, From),
    ToArg is FromArg + 1,
    arg(ToArg, Suspension, To),
    (   compound(Array),
        integer(From), integer(To), 0 =< From, From =< To, fits_array(To)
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
    ;   setarg(1, Index, unusable)
    ).

grow(Array, Slot, Larger) :-
    Size is 2 * Slot,
    functor(Larger, array, Size),
    Array =.. [_|Buckets],
    Larger =.. [_|Slots],
    '$append'(Buckets, _, Slots).

% When the countdown ends, removed suspensions are dropped and it restarts at the length of the
% bucket. So the cost of dropping them is constant for each entry, on average.
push(Bucket, Suspension) :-
    Bucket = bucket(Countdown0, Older0),
    (   Countdown0 > 0
    ->  Countdown is Countdown0 - 1,
        Older = Older0
    ;   living(Older0, Older, []),
        length([Suspension|Older], Countdown)
    ),
    setarg(1, Bucket, Countdown),
    setarg(2, Bucket, [Suspension|Older]).

% The suspensions that CHR has not removed, as a difference list.
living([], Tail, Tail).
living([Suspension|Suspensions], Living, Tail) :-
    arg(2, Suspension, State),
    ( State == removed -> Living = Rest ; Living = [Suspension|Rest] ),
    living(Suspensions, Rest, Tail).

%!  at(+Name, +Position, +All, -Candidates) is det.
%
%   Candidates are the suspensions at Position in the index.

at(Name, Position, All, Candidates) :-
    nb_getval(Name, Index),
    Index = index(Array, _, _),
    (   integer(Position),
        compound(Array)
    ->  Slot is Position + 1,
        (   Slot > 0,
            arg(Slot, Array, Bucket),
            nonvar(Bucket)
        ->  Bucket = bucket(_, Candidates)
        ;   Candidates = []
        )
    ;   Candidates = All
    ).

%!  at_both(+Starts, +From, +Ends, +To, +All, -Candidates) is det.
%
%   Candidates is the shorter of the lists at From in the index Starts and at To in the index
%   Ends.

at_both(Starts, From, Ends, To, All, Candidates) :-
    at(Starts, From, All, Starting),
    at(Ends, To, All, Ending),
    ( is_no_longer(Starting, Ending) -> Candidates = Starting ; Candidates = Ending ).

is_no_longer([], _).
is_no_longer([_|Ones], [_|Others]) :-
    is_no_longer(Ones, Others).

%!  near(+Starts, +Ends, +Symbol, -Candidates) is semidet.
%
%   Candidates are the stored symbols that share a boundary with Symbol, for find_constraint/1.
%   Fails if neither boundary is an integer or the index is unusable.

near(Starts, Ends, Symbol, Candidates) :-
    arg(1, Symbol, From),
    arg(2, Symbol, To),
    (   integer(From), integer(To)
    ->  at_both(Starts, From, Ends, To, none, Found)
    ;   integer(From)
    ->  at(Starts, From, none, Found)
    ;   at(Ends, To, none, Found)
    ),
    living(Found, Candidates, []).

%!  along(+Position, +Route, +All, -Candidates) is det.
%
%   Candidates are the suspensions to which Route leads from Position. A route is one of:
%
%     - to(Name): take the suspensions at this position in the index Name
%     - over(Name, OtherArg, Route): for each suspension at this position in the index Name,
%       follow Route from its other boundary, which is its argument OtherArg
%     - by(Least, Most, Route): follow Route from each position that is between Least and Most
%       further on. Both are sums for sum/2, and may be negative.

along(Position, Route, All, Candidates) :-
    (   is_long(All),
        reached(Position, Route, Reached)
    ->  Candidates = Reached
    ;   Candidates = All
    ).

% Going through a list of fewer than four is quicker than narrowing it.
is_long([_, _, _, _|_]).

reached(Position, Route, Reached) :-
    integer(Position),
    follow(Route, [Position-Position], Reached).

%!  follow(+Route, +Ranges, -Reached) is semidet.
%
%   Follow Route from all the positions in Ranges, a list of First-Last. Reached has the newest
%   suspension first. Fails if an index is unusable or a distance is not an integer.

follow(to(Name), Ranges, Reached) :-
    gathered(Name, Ranges, Found),
    sort(1, @>, Found, Reached).
follow(over(Name, OtherArg, Route), Ranges, Reached) :-
    gathered(Name, Ranges, Found),
    (   Found == []
    ->  Reached = []
    ;   other_ends(Found, OtherArg, Ends),
        sort(Ends, Distinct),
        follow(Route, Distinct, Reached)
    ).
follow(by(Least, Most, Route), Ranges, Reached) :-
    sum(Least, Low),
    sum(Most, High),
    widened(Ranges, Low, High, Wider),
    follow(Route, Wider, Reached).

other_ends([], _, []).
other_ends([Suspension|Suspensions], OtherArg, [End-End|Ends]) :-
    arg(OtherArg, Suspension, End),
    other_ends(Suspensions, OtherArg, Ends).

widened([], _, _, []).
widened([First0-Last0|Ranges], Low, High, [First-Last|Wider]) :-
    First is First0 + Low,
    Last is Last0 + High,
    widened(Ranges, Low, High, Wider).

% Found are the suspensions in the index Name at the positions in Ranges, less those removed.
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
%   Evaluate Sum, which is an integer or an expression such as 0+A-B from inequalities.pl.
%   Unlike is/2, this fails if a term is not an integer.

sum(Sum, Value) :-
    (   integer(Sum)
    ->  Value = Sum
    ;   Sum = Rest + Term
    ->  integer(Term), sum(Rest, Part), Value is Part + Term
    ;   Sum = Rest - Term,
        integer(Term), sum(Rest, Part), Value is Part - Term
    ).

%!  along_lazily(+Position, +Route, +All, -Candidates) is det.
%!  resume(+Later, -Candidates) is det.
%
%   As along/4, for a loop that fires a rule for each candidate in turn. A firing may add a
%   symbol over which Route reaches more of All. So Candidates is a lazy list: one suspension,
%   and as its tail a term later(Last, Others, NextId, Search), from which resume/2 gives the
%   next. If CHR's counter of ids is still NextId, nothing has been added, and Others are the
%   rest. Otherwise the route is followed again, for the suspensions that are older than Last.

along_lazily(Position, Route, All, Candidates) :-
    (   is_long(All),
        reached(Position, Route, Reached)
    ->  one_by_one(Reached, search(Position, Route, All), Candidates)
    ;   Candidates = All
    ).

one_by_one([], _, []).
one_by_one([Next|Others], Search, [Next|later(Next, Others, NextId, Search)]) :-
    nb_getval(chr_id, NextId).

resume(later(Last, Others, NextId, Search), Candidates) :-
    (   nb_getval(chr_id, NextId)
    ->  one_by_one(Others, Search, Candidates)
    ;   Search = search(Position, Route, All),
        ( reached(Position, Route, Again) -> true ; sort(1, @>, All, Again) ),
        older(Again, Last, Older),
        one_by_one(Older, Search, Candidates)
    ).

older([], _, []).
older([Suspension|Suspensions], Last, Older) :-
    (   Suspension @< Last
    ->  Older = [Suspension|Suspensions]
    ;   older(Suspensions, Last, Older)
    ).

%!  within(+Name, +Least, +Most, +LastStart, +All, -Candidates) is det.
%
%   Candidates are the suspensions from position Least to Most in the index. For an index of
%   ends, LastStart is a bound on their starts, which limits the ends too, since no span is
%   longer than Longest. Most and LastStart may be `none`. A wide range is not narrowed, because
%   CHR may well stop at the first suspension that it tries.

within(Name, Least, Most, LastStart, All, Candidates) :-
    (   is_long(All),
        nb_getval(Name, Index),
        Index = index(_, Top, Longest),
        sum(Least, First),
        limited(Most, 0, Top, Limit),
        limited(LastStart, Longest, Limit, Last),
        is_narrow(First, Last),
        follow(to(Name), [First-Last], Reached)
    ->  Candidates = Reached
    ;   Candidates = All
    ).

limited(Sum, Slack, Limit0, Limit) :-
    (   sum(Sum, Value)
    ->  Limit is min(Limit0, Value + Slack)
    ;   Limit = Limit0
    ).
