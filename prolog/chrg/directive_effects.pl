:- module(chrg_directive_effects,
          [ run_directive/1,            % +Directive
            run_now_and_at_load/1,      % +Directive
            has_untracked_effects/1,    % +Goal
            import_load_time/0
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(state).
:- use_module(diagnostics).
:- use_module(declarations).
:- use_module(load_time, [record_effects/2]).

/** <module> Running a directive at compile time, without running it twice

A directive has to run at compile time, in the scratch module (state.pl), because later `where`
goals and expansion hooks may depend on it. The grammar's own module needs its effects too, but
running it again would repeat its output and any other side effect. So each directive is handled
in one of three ways.

  - Usually it runs at compile time, and its *effects* are recorded: whether it succeeded, what
    it printed, and the operators and dynamic clauses that it changed. The load that follows the
    compilation replays them (load_time.pl). Any later load of the compiled grammar has no such
    record, and runs the directive.
  - It runs both at compile time and at each load, if it only asserts or retracts clauses, or if
    it has effects on its module that cannot be recorded, as table/1 has.
  - It is *deferred* until the grammar has loaded, if it needs the grammar's rules or a
    predicate that is not yet defined.
*/

%!  run_directive(+Directive) is det.
%
%   Handle Directive in whichever of the three ways suits it.

run_directive(Directive) :-
    reached_goals(Directive, Goals),
    (   needs_grammar(Directive, Goals)
    ->  defer(Directive, _)
    ;   ( only_changes_clauses(Directive) ; member(Goal, Goals), has_untracked_effects(Goal) )
    ->  try_directive(Directive, Outcome, _),
        (   Outcome == true
        ->  remember(prolog_term((:- Directive)))
        ;   defer_unless_error(Outcome, Directive)
        )
    ;   module_state(Before),
        try_directive(Directive, Outcome, Printed),
        (   ( Outcome == true ; Outcome == false )
        ->  module_changes(Before, Changes),
            add_with_effects(Directive, effects(Outcome, Printed, Changes))
        ;   defer_unless_error(Outcome, Directive)
        )
    ).

%!  run_now_and_at_load(+Directive) is det.
%
%   Run Directive in the scratch module, and have each load of the grammar run it again. If it
%   does not succeed, an error is noted instead.

run_now_and_at_load(Directive) :-
    (   \+ \+ with_output_to(string(_), in_scratch_module(run_author_goal(Directive, directive)))
    ->  remember(prolog_term((:- Directive)))
    ;   true
    ).

%!  try_directive(+Directive, -Outcome, -Printed) is det.
%
%   Run a copy of Directive in the scratch module, and capture its output. Outcome is `true`,
%   `false`, missing(Predicate) if it called an undefined predicate, or `problem` if it raised
%   another error, which has been noted.

try_directive(Directive, Outcome, Printed) :-
    copy_term(Directive, Goal),
    Trial = catch(( Goal -> Outcome = true ; Outcome = false ),
                  error(existence_error(procedure, Missing), _),
                  Outcome = missing(Missing)),
    with_output_to(string(Printed),
                   ( in_scratch_module(run_author_goal(Trial, directive)) ; Outcome = problem )).

% A directive that failed or lacked a predicate may yet succeed when the grammar has loaded.
defer_unless_error(problem, _).
defer_unless_error(false, Directive) :-
    defer(Directive, _).
defer_unless_error(missing(Missing), Directive) :-
    defer(Directive, Missing).

%!  defer(+Directive, ?Missing) is det.
%
%   Have Directive run after the grammar has loaded. If Missing is bound, it is the predicate
%   that Directive lacked, and name_checks.pl reports it if it is never defined.

defer(Directive, Missing) :-
    current_origin(Origin),
    origin_location(Origin, Location),
    Deferred = ( context_module(Module), chrg_runtime:late_directive(Module:Directive, Location) ),
    remember(after_loading((:- Deferred))),
    (   nonvar(Missing)
    ->  strip_module(Missing, _, Indicator),
        remember(directive_needs(Indicator, Origin))
    ;   true
    ).

%!  add_with_effects(+Directive, +Effects) is det.
%
%   Add Directive to the grammar, such that the next load replays Effects in its place. The text
%   of a CHR program is not loaded after its translation, so there the directive stands as
%   written.

add_with_effects(Directive, Effects) :-
    (   recall(for_loading)
    ->  record_effects(Effects, Key),
        current_origin(Origin),
        origin_location(Origin, Location),
        import_load_time,
        remember(prolog_term((:- context_module(Module),
                                 chrg_load_time:directive(Key, Module:Directive, Location))))
    ;   Effects = effects(true, _, _)
    ->  remember(prolog_term((:- Directive)))
    ;   defer(Directive, _)
    ).

%!  import_load_time is det.
%
%   Have the compiled grammar import load_time.pl, unless it does so already.

import_load_time :-
    (   recall(uses_load_time)
    ->  true
    ;   remember(uses_load_time),
        remember(prolog_term((:- use_module(library(chrg/load_time), []))))
    ).

% Run Goal with the scratch module as Prolog's source module and type-in module. op/3 and the
% like act on one of those two, whatever module they are called in.
in_scratch_module(Goal) :-
    scratch_module(Module),
    '$current_typein_module'(Typein),
    setup_call_cleanup(( '$set_source_module'(Source, Module), '$set_typein_module'(Module) ),
                       once(Goal),
                       ( '$set_source_module'(Source), '$set_typein_module'(Typein) )).

%!  needs_grammar(+Directive, +Goals) is nondet.
%
%   Directive, which may call Goals, cannot run to its end yet: it posts a constraint or parses,
%   or a goal after its first is not defined. It is not even tried, because the part that ran
%   before it stopped would run a second time after loading.

needs_grammar(_, Goals) :-
    member(Goal, Goals),
    (   is_constraint(Goal)
    ;   memberchk(Goal, [parse(_), accept(_), acceptc(_)]),
        \+ is_callable_now(Goal)
    ).
needs_grammar((_, Later), _) :-
    conjunct(Later, Goal),
    \+ is_callable_now(Goal).

is_callable_now(Goal) :-
    scratch_module(Module),
    ( \+ callable(Goal) -> true ; predicate_property(Module:Goal, defined) ).

conjunct(Goals, Goal) :-
    (   subsumes_term((_, _), Goals)
    ->  arg(_, Goals, Part),
        conjunct(Part, Goal)
    ;   Goal = Goals
    ).

%!  only_changes_clauses(+Directive) is semidet.
%
%   Directive only asserts, retracts or declares dynamic clauses of its own module. It is simply
%   run twice: a dictionary may consist of thousands of such directives, and recording the
%   changes of each would be slow.

only_changes_clauses(Directive) :-
    forall(conjunct(Directive, Goal),
           (   compound(Goal),
               compound_name_arguments(Goal, Name, [Clause]),
               memberchk(Name, [assert, asserta, assertz, retract, retractall, (dynamic)]),
               Clause \= _:_
           )).

%!  has_untracked_effects(+Goal) is semidet.
%
%   Goal changes its module in a way that module_changes/2 would not see.

has_untracked_effects(Goal) :-
    functor(Goal, Name, _, _),
    memberchk(Name, [ use_module, ensure_loaded, load_files, consult, '[|]', autoload, import,
                      use_foreign_library, (table), (discontiguous), (multifile), (public),
                      (meta_predicate), (module_transparent), (thread_local), (initialization),
                      redefine_system_predicate, set_module, set_prolog_flag, style_check, det
                    ]).

%!  reached_goals(+Goal, -Goals) is det.
%
%   Goals are the goals that Goal may call, directly or through meta-calls and the grammar's
%   clauses so far. A call to one of the grammar's predicates is replaced by what that calls.

reached_goals(Goal, Goals) :-
    scratch_module(Module),
    reach(Module, Goal, []-Goals, _-[]).

% The accumulator is Seen-Goals: the predicates that have been entered, and the open end of the
% list of goals.
reach(Module, Goal, Seen0-Goals, Seen-Rest) :-
    (   ( \+ callable(Goal) ; Goal = _:_ )
    ->  Seen-Rest = Seen0-Goals
    ;   functor(Goal, Name, Arity, _),
        recall(defined(Name, Arity, _))
    ->  (   memberchk(Name/Arity, Seen0)
        ->  Seen-Rest = Seen0-Goals
        ;   functor(Head, Name, Arity),
            findall(Body, ( clause(Module:Head, Body), Body \== true ), Bodies),
            foldl(reach(Module), Bodies, [Name/Arity|Seen0]-Goals, Seen-Rest)
        )
    ;   Goals = [Goal|More],
        findall(Called, meta_called(Module, Goal, Called), Inner),
        foldl(reach(Module), Inner, Seen0-More, Seen-Rest)
    ).

meta_called(Module, Goal, Called) :-
    predicate_property(Module:Goal, meta_predicate(Modes)),
    arg(Index, Modes, Extra),
    integer(Extra),
    arg(Index, Goal, Closure),
    callable(Closure),
    Closure \= _:_,
    Closure =.. Parts,
    length(Added, Extra),
    append(Parts, Added, All),
    Called =.. All.

% A snapshot of the scratch module: its operators, and for each dynamic predicate the database
% generation at which it last changed.
module_state(state(Generations, Operators)) :-
    scratch_module(Module),
    findall(Indicator-Generation, dynamic_predicate(Module, Indicator, Generation), Generations),
    findall(op(Priority, Type, Name), current_op(Priority, Type, Module:Name), Operators).

dynamic_predicate(Module, Name/Arity, Generation) :-
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, dynamic),
    predicate_property(Module:Head, implementation_module(Module)),
    predicate_property(Module:Head, last_modified_generation(Generation)).

%!  module_changes(+Before, -Changes) is det.
%
%   Changes lists what has changed since the snapshot Before: an op/3 term for each new
%   operator, and clauses(Head, Clauses), with all its clauses, for each changed predicate.

module_changes(state(OldGenerations, OldOperators), Changes) :-
    scratch_module(Module),
    module_state(state(Generations, Operators)),
    subtract(Generations, OldGenerations, Changed),
    findall(clauses(Head, Clauses),
            ( member(Name/Arity-_, Changed),
              functor(Head, Name, Arity),
              findall((Head :- Body), clause(Module:Head, Body), Clauses)
            ),
            Predicates),
    subtract(Operators, OldOperators, Added),
    append(Added, Predicates, Changes).
