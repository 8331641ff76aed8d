:- module(chrg_chr_code_analysis,
          [ note_stores/2,              % +Module, +Clauses
            loops/2,                    % +Clauses, -Loops
            partner/7,                  % +Loops, +Goal, +Before, +After, -Partner, -Keyed, -Tests
            later_partners/5,           % +Tests, +Loops, +Before, -Partners, -Goals
            insertion/4                 % +Goal, +Before, -Symbol, -Suspension
          ]).
:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(state).
:- use_module(table_constraints, [stored_as/3]).
:- use_module(goal_terms).

/** <module> Recognising stores and partner searches in the code that CHR generates

This module holds what partner_indexing.pl has to know about the CHR compiler's output. CHR
keeps each constraint as a *suspension*,

    suspension(Id, State, ..., Argument1, ..., ArgumentN)

in lists that it reaches through global variables, either directly or through a hash table. It
searches such a list for a partner either by `member(Suspension, List), Tests, !` or by a
*loop*, a recursive predicate of the form

    Loop([Suspension|Rest], ...) :- ( Tests -> Fire or next Loop ; Loop(Rest, ...) ).

Below, a Symbol is the Name/Arity under which CHR stores a symbol. Before lists the goals that
have succeeded ahead of Goal, the latest first, and After the rest of its conjunction.
*/

%!  note_stores(+Module, +Clauses) is det.
%
%   Remember chr_store(Name, Symbol, Layout) for each global variable in which CHR keeps a
%   symbol, and main_store(Symbol, Name) for one that every instance of the symbol enters.
%   Layout is:
%
%     - `list`: a list of all the instances
%     - table(Arguments): a hash table, keyed by the arguments with these numbers
%     - constant(Arguments, Key): a list of the instances that have Key as those arguments

note_stores(Module, Clauses) :-
    findall(Name,
            ( member(('$chr_initialization' :- Body), Clauses),
              called_goal(Body, nb_setval(Name, _))
            ),
            Names),
    forall(( stored_symbol(Symbol), symbol_store(Module, Symbol, Names, Clauses, Name, Layout) ),
           (   remember(chr_store(Name, Symbol, Layout)),
               (   ( Layout = constant(_, _) ; recall(main_store(Symbol, _)) )
               ->  true
               ;   remember(main_store(Symbol, Name))
               )
           )).

stored_symbol(Name/Arity) :-
    recall(symbol(Written, Attributes)),
    Count is Attributes + 2,
    functor(Constraint, Written, Count),
    stored_as(Constraint, Stored, _),
    functor(Stored, Name, Arity).

% CHR puts the layout and the symbol of a store into the name of its global variable.
symbol_store(Module, Symbol/Arity, Names, Clauses, Name, Layout) :-
    member(Type, [global_list, global_ground, multi_hash, constants]),
    format(atom(Start), '$chr_store_~w_~w____~w___~d', [Type, Module, Symbol, Arity]),
    member(Name, Names),
    atom_concat(Start, End, Name),
    store_layout(Type, End, Arity, Name, Clauses, Layout).

% End is what follows the symbol in that name. A hash table has the numbers of its key arguments
% there, with no separator, so they can only be read if each is a single digit.
store_layout(global_list, '', _, _, _, list).
store_layout(global_ground, '', _, _, _, list).
store_layout(multi_hash, End, Arity, _, _, table(Arguments)) :-
    (   atom_chars(End, [-|Digits]),
        Arity < 10
    ->  maplist(atom_number, Digits, Arguments)
    ;   sub_atom(End, 0, 1, _, -),
        Arguments = unknown
    ).
store_layout(constants, End, _, Name, Clauses, constant(Arguments, Key)) :-
    atomic_list_concat(['', Written, _|_], '___', End),
    term_to_atom(Arguments, Written),
    once(( member(Fact, Clauses), Fact =.. [_, Key, Named], Named == Name )).

%!  loops(+Clauses, -Loops) is det.
%
%   Loops is an association list from the Name/Arity of each loop to its recursive clause.

loops(Clauses, Loops) :-
    convlist(loop, Clauses, Pairs),
    list_to_assoc(Pairs, Loops).

loop((Head :- Body), Name/Arity-(Head :- Body)) :-
    compound(Head),
    arg(1, Head, List),
    subsumes_term([_|_], List),
    subsumes_term((_ -> _ ; _), Body),
    functor(Head, Name, Arity).

%!  partner(+Loops, +Goal, +Before, +After, -Partner, -Keyed, -Tests) is semidet.
%
%   Goal searches for Partner, a partner/4 of search_plans.pl. Keyed lists ArgumentNumber-Value
%   for the arguments by which CHR has looked up the list. Tests are the goals that a member of
%   the list must then pass.

partner(Loops, Goal, Before, After, partner(Symbol, FromArg, From, To), Keyed, Tests) :-
    searching(Loops, Goal, List),
    stored_list(List, Before, Symbol, Keyed),
    recall(main_store(Symbol, _)),
    tests(Loops, Goal, After, Suspension, [Match|Tests]),
    subsumes_term(_ = _, Match),
    Match = (Matched = Pattern),
    Matched == Suspension,
    compound(Pattern),
    compound_name_arguments(Pattern, suspension, [_, State|Arguments]),
    State == active,
    Symbol = _/Arity,
    length(Arguments, Count),
    FromArg is Count + 3 - Arity,       % the symbol's arguments are the last of Count + 2
    ToArg is FromArg + 1,
    arg(FromArg, Pattern, From),
    arg(ToArg, Pattern, To).

% Goal goes through List, by member/2 or by a loop.
searching(Loops, Goal, List) :-
    compound(Goal),
    (   Goal = member(_, List)
    ->  true
    ;   functor(Goal, Name, Arity, _),
        get_assoc(Name/Arity, Loops, _),
        arg(1, Goal, List)
    ),
    var(List).

% Tests are applied to each Suspension that the search Goal finds. They include the search for
% the next partner, if there is one.
tests(Loops, Goal, After, Suspension, Tests) :-
    (   Goal = member(Suspension, _)
    ->  ( append(Tests, [Cut|_], After), Cut == ! -> true ; Tests = After )
    ;   Goal =.. [Name, _|Arguments],
        functor(Goal, _, Arity),
        get_assoc(Name/Arity, Loops, Clause),
        copy_term(Clause, (Head :- If -> Then ; _)),
        Head =.. [_, [Suspension|_]|Parameters],
        subsumes_term(Parameters, Arguments),
        Parameters = Arguments,
        ( searching(Loops, Then, _) -> conjuncts((If, Then), Tests) ; conjuncts(If, Tests) )
    ).

% A goal in Before has fetched List from a store of Symbol, by the arguments in Keyed.
stored_list(List, Before, Symbol, Keyed) :-
    member(Earlier, Before),
    called_goal(Earlier, Goal),
    (   Goal = nb_getval(Name, Value),
        Value == List
    ->  true
    ;   memberchk(Goal, [lookup_ht(Table, Key, Value), lookup_iht(Table, Key, Value)]),
        Value == List
    ->  member(nb_getval(Name, Fetched), Before),
        Fetched == Table
    ),
    !,
    atom(Name),
    recall(chr_store(Name, Symbol, Layout)),
    (   Layout == list
    ->  Keyed = []
    ;   ( Layout = table(Arguments) ; Layout = constant(Arguments, Key) )
    ->  (   Arguments = [Only]
        ->  Keyed = [Only-Key]
        ;   is_list(Arguments),
            compound(Key),
            Key =.. [_|Values],
            pairs_keys_values(Keyed, Arguments, Values)
        )
    ).

%!  later_partners(+Tests, +Loops, +Before, -Partners, -Goals) is det.
%
%   Partners are the further symbols that Tests search for, directly or in the loops that they
%   call. Goals are the other conditions that they impose.

later_partners([], _, _, [], []).
later_partners([Goal|After], Loops, Before, Partners, Goals) :-
    (   partner(Loops, Goal, Before, After, Partner, Keyed, Tests)
    ->  Partners = [Partner|Others],
        foldl(key_equality(Partner), Keyed, Goals, Rest),
        later_partners(Tests, Loops, [Goal|Before], Others, Rest)
    ;   searching(Loops, Goal, _),
        tests(Loops, Goal, After, _, Tests)
    ->  later_partners(Tests, Loops, [Goal|Before], Partners, Goals)
    ;   Goals = [Goal|Rest],
        later_partners(After, Loops, [Goal|Before], Partners, Rest)
    ).

% A lookup by a boundary is the same as a test of that boundary.
key_equality(partner(_, _, From, To), Argument-Key) -->
    ( { nth1(Argument, [From, To], Boundary) } -> [Boundary == Key] ; [] ).

%!  insertion(+Goal, +Before, -Symbol, -Suspension) is semidet.
%
%   Goal adds Suspension to the main store of Symbol. Exactly one such goal runs for each symbol
%   that is stored.

insertion(Goal, Before, Symbol, Suspension) :-
    inserts(Goal, Before, Store, Suspension),
    atom(Store),
    recall(main_store(Symbol, Store)),
    !.

inserts(b_setval(Store, List), [Last|_], Store, Suspension) :-
    ( Last = (Made = Cons), Made == List -> true ; Cons = List ),
    subsumes_term([_|_], Cons),
    Cons = [Suspension|_].
inserts(Goal, [nb_getval(Store, Fetched)|_], Store, Suspension) :-
    memberchk(Goal, [insert_ht(Table, _, Suspension), insert_iht(Table, _, Suspension)]),
    Fetched == Table.
