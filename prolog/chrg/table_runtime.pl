:- module(chrg_table_runtime, []).
:- set_module(base(system)).            % a grammar in `user` may redefine built-ins
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(positions, [sum/2]).
:- set_prolog_flag(optimise, true).

/** <module> Firing the rules of a table at run time

A table (tables.pl) stands for many rules, and finds their matches without CHR's help. For that,
the constraints that tables match are kept in an index beside the CHR store. Each has a *serial
number* as an extra last argument, which is 0 if no rule of a table could ever match it. Serial
numbers count down from -1, so that sorting puts the newest constraint first, as in CHR's own
searches.

The index is in a backtrackable global variable, whose name is IndexName below:

    index(Count, BySerial, ByStart, ByEnd, ByConstraint, Unindexed, Top)

Count is the number of entries so far. The four By... are arrays that grow as needed, in which
each slot is unbound or has a list of entries, the newest first. ByConstraint goes by the number
that table_constraints.pl gives each Name/Arity. Unindexed lists the symbols whose boundaries
cannot index an array, and Top is the highest position of the others. An entry is

    entry(Serial, Constraint, Removed, History)

Removed is unbound while the constraint is in the store. History is its share of the propagation
history: the firings in which it was the newest constraint.

When an active constraint reaches a table among the CHR rules, fire/4 finds its matches, as

    match(RuleNumber, Occurrence, Serials, TemplateId, Values)

with the serial numbers of the constraints for all the heads. The standard order of these terms
is the order in which CHR would fire the same rules one by one.
*/

:- public
    enter/5, leave/2, fire/4, wakes_on/1, starting_at/4, ending_at/4, within/7, of_kind/4.

% A range of positions that is worth scanning, with the limit of positions.pl. The test is
% expanded inline, as it is on a hot path.
goal_expansion(is_narrow(First, Last), Last - First < 256).

%!  enter(+IndexName, +Number, +IsSymbol, +Constraint, -Serial) is det.
%
%   Add Constraint, whose Name/Arity has this Number, to the index, and give it a serial number.

enter(IndexName, Number, IsSymbol, Constraint, Serial) :-
    index(IndexName, Index),
    arg(1, Index, Before),
    Count is Before + 1,
    setarg(1, Index, Count),
    Serial is -Count,
    empty_assoc(History),
    Entry = entry(Serial, Constraint, _, History),
    push(2, Index, Count, Entry),
    push(5, Index, Number, Entry),
    (   IsSymbol == false
    ->  true
    ;   arg(1, Constraint, From),
        arg(2, Constraint, To),
        is_position(From),
        is_position(To),
        From =< To
    ->  push(3, Index, From, Entry),
        push(4, Index, To, Entry),
        ( arg(7, Index, Top), To > Top -> setarg(7, Index, To) ; true )
    ;   arg(6, Index, Unindexed),
        setarg(6, Index, [Entry|Unindexed])
    ).

% Get the index, or make an empty one. The initial sizes of its arrays are arbitrary.
index(IndexName, Index) :-
    (   nb_current(IndexName, Index),
        Index \== []
    ->  true
    ;   functor(BySerial, array, 64),
        functor(ByStart, array, 64),
        functor(ByEnd, array, 64),
        functor(ByConstraint, array, 4),
        Index = index(0, BySerial, ByStart, ByEnd, ByConstraint, [], 0),
        b_setval(IndexName, Index)
    ).

% Boundary can index an array. The limit is that of positions.pl.
is_position(Boundary) :-
    integer(Boundary),
    Boundary >= 0,
    Boundary < 4_000_000.

% Add Entry at Position, counted from 0, of the array that is argument Field of Index.
push(Field, Index, Position, Entry) :-
    arg(Field, Index, Array),
    Slot is Position + 1,
    (   arg(Slot, Array, Entries)
    ->  (   var(Entries)
        ->  Entries = [Entry]
        ;   setarg(Slot, Array, [Entry|Entries])
        )
    ;   Size is 2 * Slot,
        functor(Larger, array, Size),
        functor(Array, _, Used),
        copy_array(Used, Array, Larger),
        setarg(Field, Index, Larger),
        push(Field, Index, Position, Entry)
    ).

copy_array(0, _, _) :-
    !.
copy_array(Slot, Array, Larger) :-
    arg(Slot, Array, Entries),
    (   var(Entries)
    ->  true
    ;   arg(Slot, Larger, Entries)
    ),
    Before is Slot - 1,
    copy_array(Before, Array, Larger).

%!  leave(+IndexName, +Serial) is det.
%
%   Note that a rule has removed the constraint with this serial number.

leave(_, 0) :-
    !.
leave(IndexName, Serial) :-
    b_getval(IndexName, Index),
    entry(Index, Serial, entry(_, _, removed, _)).

entry(Index, Serial, Entry) :-
    arg(2, Index, BySerial),
    Slot is 1 - Serial,
    arg(Slot, BySerial, [Entry]).

%!  starting_at(+From, +Index, -Serial, -Constraint) is nondet.
%!  ending_at(+To, +Index, -Serial, -Constraint) is nondet.
%!  within(+Side, +Least, +Most, +Number, +Index, -Serial, -Constraint) is nondet.
%!  of_kind(+Number, +Index, -Serial, -Constraint) is nondet.
%
%   Enumerate constraints that are in the store: those that start at From, that end at To, whose
%   start (Side 1) or end (Side 2) is between Least and Most, or whose Name/Arity has this
%   Number. Others may be among them, so the caller must match each. Least and Most are sums for
%   sum/2 of positions.pl, and Most may be `none`.

starting_at(From, index(_, _, ByStart, _, _, Unindexed, _), Serial, Constraint) :-
    at_position(From, ByStart, Unindexed, Serial, Constraint).

ending_at(To, index(_, _, _, ByEnd, _, Unindexed, _), Serial, Constraint) :-
    at_position(To, ByEnd, Unindexed, Serial, Constraint).

within(Side, Least, Most, Number, Index, Serial, Constraint) :-
    Index = index(_, _, ByStart, ByEnd, _, Unindexed, Top),
    (   Unindexed == [],
        sum(Least, Lowest),
        First is max(Lowest, 0),
        ( sum(Most, Limit) -> Last is min(Limit, Top) ; Last = Top, is_narrow(First, Last) )
    ->  ( Side == 1 -> Array = ByStart ; Array = ByEnd ),
        between(First, Last, Position),
        at_position(Position, Array, [], Serial, Constraint)
    ;   of_kind(Number, Index, Serial, Constraint)
    ).

of_kind(Number, index(_, _, _, _, ByConstraint, _, _), Serial, Constraint) :-
    at_position(Number, ByConstraint, [], Serial, Constraint).

at_position(Position, Array, Unindexed, Serial, Constraint) :-
    (   integer(Position),
        Position >= 0,
        Slot is Position + 1,
        arg(Slot, Array, Entries),
        nonvar(Entries)
    ->  living(Entries, Unindexed, Serial, Constraint)
    ;   Unindexed \== [],
        living(Unindexed, [], Serial, Constraint)
    ).

% Enumerate the entries of two lists that are not removed. The last one leaves no choice point.
living([entry(EntrySerial, Stored, Removed, _)|Entries], Others, Serial, Constraint) :-
    (   Entries == [],
        Others == []
    ->  var(Removed), Serial = EntrySerial, Constraint = Stored
    ;   var(Removed), Serial = EntrySerial, Constraint = Stored
    ;   Entries == []
    ->  living(Others, [], Serial, Constraint)
    ;   living(Entries, Others, Serial, Constraint)
    ).

%!  fire(+Module, +IndexName, +Table, +Serial) is nondet.
%
%   Fire the rules of Table for the active constraint with this serial number, until none is
%   left or the constraint has been removed. Only the bodies of rules leave choice points.

fire(Module, IndexName, Table, Serial) :-
    b_getval(IndexName, Index),
    entry(Index, Serial, Active),
    matches(Module, Index, Table, Active, Matches),
    fire_each(Matches, Module, Index, Table, Active).

matches(Module, Index, Table, Active, Matches) :-
    findall(Match, match(Module, Index, Table, Active, Match), Found),
    sort(Found, Matches).

% Match has a different constraint for each head. Its guard has not been tested.
match(Module, Index, Table, Active, Match) :-
    arg(2, Active, Constraint),
    Module:'$chrg_uses'(Constraint, Table, Uses),
    occurrence(Uses, Constraint, Index, Occurrence),
    Module:'$chrg_join'(Occurrence, Active, Index, Match),
    arg(3, Match, Serials),
    sort(Serials, Distinct),
    length(Serials, Count),
    length(Distinct, Count).

% Enumerate the occurrences in a list of uses. Those after `rightward` are skipped if nothing
% starts where Constraint ends.
occurrence([Use|Uses], Constraint, Index, Occurrence) :-
    (   Use == rightward
    ->  arg(2, Constraint, To),
        \+ \+ starting_at(To, Index, _, _),
        occurrence(Uses, Constraint, Index, Occurrence)
    ;   Occurrence = Use
    ;   occurrence(Uses, Constraint, Index, Occurrence)
    ).

% Fire each match whose constraints are still in the store and whose guard holds, unless it is a
% propagation that has fired before.
fire_each([], _, _, _, _).
fire_each([Match|Matches], Module, Index, Table, Active) :-
    Match = match(RuleNumber, _, Serials, TemplateId, Values),
    (   living_entries(Serials, Index, Entries, Constraints),
        Module:'$chrg_guard'(TemplateId, Constraints, Values, Removes, Bindings),
        (   Removes == 0
        ->  is_new(Index, Table, RuleNumber, Serials)
        ;   true
        )
    ->  arg(1, Index, Count),
        remove(Removes, Entries, Module),
        Module:'$chrg_body'(TemplateId, Bindings),
        (   arg(3, Active, Removed),
            nonvar(Removed)
        ->  true
        ;   arg(1, Index, Count)
        ->  fire_each(Matches, Module, Index, Table, Active)
        ;   % The body added constraints, which later rules may take as passive partners.
            matches(Module, Index, Table, Active, All),
            after(All, Match, Later),
            fire_each(Later, Module, Index, Table, Active)
        )
    ;   fire_each(Matches, Module, Index, Table, Active)
    ).

living_entries([], _, [], []).
living_entries([Serial|Serials], Index, [Entry|Entries], [Constraint|Constraints]) :-
    entry(Index, Serial, Entry),
    Entry = entry(_, Constraint, Removed, _),
    var(Removed),
    living_entries(Serials, Index, Entries, Constraints).

% Add a firing to the propagation history, and fail if it is there already.
is_new(Index, Table, RuleNumber, Serials) :-
    sort(Serials, [Newest|_]),
    entry(Index, Newest, Entry),
    arg(4, Entry, History0),
    Firing = fired(RuleNumber, Table, Serials),
    \+ get_assoc(Firing, History0, _),
    put_assoc(Firing, History0, true, History),
    setarg(4, Entry, History).

% Remove the constraints of the first Count entries from the CHR store.
remove(0, _, _) :-
    !.
remove(Count, [entry(Serial, Constraint, _, _)|Entries], Module) :-
    Module:'$chrg_discard'(Constraint, Serial),
    Left is Count - 1,
    remove(Left, Entries, Module).

% Later are the sorted matches that come after Done.
after([], _, []).
after([Match|Matches], Done, Later) :-
    (   Match @> Done
    ->  Later = [Match|Matches]
    ;   after(Matches, Done, Later)
    ).

%!  wakes_on(+Arguments) is det.
%
%   A guard that always holds. CHR's optimiser wakes a constraint only for the variables that
%   some guard or head looks at, so table_constraints.pl uses this to mention them all.

wakes_on(_).
