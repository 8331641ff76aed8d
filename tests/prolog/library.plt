:- encoding(utf8).
:- use_module(library(plunit)).
:- use_module(library(chrg)).

%!  grammar(+Lines, ?Module) is det.
%
%   Consult Lines, from a file, into Module or a new one.

grammar(Lines, Module) :-
    ( var(Module) -> gensym(grammar_, Module) ; true ),
    tmp_file_stream(utf8, File, Stream),
    forall(member(Line, [':- chrg_option(show_text, off).'|Lines]), writeln(Stream, Line)),
    close(Stream),
    call_cleanup(load_files(Module:File, []), delete_file(File)).

%!  store(+Lines, +Goal, -Store) is nondet.
%
%   Store is what a solution of Goal leaves, without tokens and `all`.

store(Lines, Goal, Store) :-
    grammar(Lines, Module),
    call(Module:Goal),
    findall(Copy,
            ( Module:find_constraint(Constraint),
              \+ memberchk(Constraint, [token(_, _, _), all(_, _)]),
              copy_term_nat(Constraint, Copy)
            ),
            Found),
    msort(Found, Store).

:- begin_tests(library).

test(repeated_declarations, all(Store == [[k, p(1), q(1), a(0,1), b(0,1)]])) :-
    store([ ':- chrg_symbols a/0.', ':- chrg_symbols a/0, b/0.',
            ':- chrg_abducibles p/1.', ':- chrg_abducibles p/1, q/1.',
            '[t] ::> a, b, {k, p(1), q(1)}.', ':- chr_constraint k/0.'
          ], parse([t]), Store).

test(no_symbols, all(Store == [[]])) :-
    store(['[a] <:> [b].'], ( parse([a]), find_constraint(token(0, 1, b)) ), Store).

test(rules_after_the_end, all(Store == [[a(0,1)]])) :-
    store([':- chrg_symbols a/0.', 'end_of_CHRG_source.', '[t] ::> a.'], parse([t]), Store).

test(symbols_named_like_built_ins, all(Store == [[member(0,1), name(0,1), arg(0,1,2)]])) :-
    store([ ':- chrg_symbols length/0, member/0, name/0, arg/1.',
            '[t] ::> length, member, name.',
            'length <:> {length([a,b], N)}, arg(N).'
          ], parse([t]), Store).

test(ordinary_prolog, all(Store == [[w(0,1,likes(55, yes))]])) :-
    store([ ':- op(700, xfx, likes), use_module(library(dcg/basics)).',
            ':- chrg_symbols w/1.',
            ':- table fib/2.',
            'fib(0, 0). fib(1, 1).',
            'fib(N, F) :- N > 1, A is N-1, B is N-2, fib(A, X), fib(B, Y), F is X+Y.',
            'size(N) --> integer(N).',
            ':- if(fail).', 'this ::> is_skipped.', ':- else.',
            'positive(N, Answer), N > 0 => Answer = yes.',
            ':- endif.',
            '[t] ::> {fib(N, F), positive(F, A)}, w(F likes A) where phrase(size(N), `10`).'
          ], parse([t]), Store).

test(own_term_expansion, all(Store == [[w(0,2,中央)]])) :-
    store([ ':- chrg_symbols w/1.',
            'term_expansion(entry(W), (Cs ::> w(W))) :- atom_chars(W, Cs).',
            'entry(中央).'
          ], parse([中,央]), Store).

test(unknown_boundaries_are_not_indexed, all(Store == [[a(0,1), b(1,2), c(0,2)]])) :-
    store([ ':- chrg_symbols a/0, b/0, c/0.', 'a, b ::> c.',
            'run :- a(0, M), b(1, 2), M = 1.'
          ], run, Store).

test(remove_constraint, set(Store == [[k(1)], [k(2)]])) :-
    store([':- chr_constraint k/1.'], ( k(2), k(1), remove_constraint(k(_)) ), Store).

test(looking_by_a_boundary, [ forall(member(Option, [auto, any, dense_int])),
                              true(Found == [[a, c], [b, c], [c], [a]])
                            ]) :-
    format(atom(Boundaries), ':- chrg_option(boundaries, ~w).', [Option]),
    grammar([ Boundaries, ':- chrg_symbols w/1.', 'w(gone) <:> true.',
              'at(I, J, Ws) :- setof(W, I^J^find_constraint(w(I, J, W)), Ws).',
              'drop(J) :- remove_constraint(w(0, J, _)).'
            ], Module),
    Found = [Starting, Ending, Both, Left],
    once(Module:( w(0, 1, a), w(1, 2, b), w(0, 2, c), w(0, 2, gone),
                  at(0, _, Starting), at(_, 2, Ending), at(0, 2, Both), drop(2), at(0, _, Left)
                )).

test(looking_finds_an_unbound_boundary, all(W == [a])) :-
    grammar([':- chrg_symbols w/1.', 'at(I, W) :- find_constraint(w(I, _, W)).'], Module),
    Module:( w(_, 1, a), w(2, 3, b), at(0, W) ).

test(remove_all_constraints, [ forall(member(Option, ['', ':- chr_option(optimize, full).'])),
                               true(Stores == [[k(1)], [k(1)], [w(0,1,a), w(1,2,b)], []])
                             ]) :-
    findall(Store,
            ( member(Goal, [ remove_all_constraints(w/3), remove_all_constraints(w/1),
                             ( k(_), remove_all_constraints(k/1) ), remove_all_constraints
                           ]),
              store([Option, ':- chrg_symbols w/1.', ':- chr_constraint k/1.', '[X] ::> w(X).'],
                    ( parse([a,b]), k(1), Goal ), Store)
            ),
            Stores).

test(remove_all_of_an_unknown_name, error(existence_error(constraint, w/2))) :-
    store([':- chrg_symbols w/1.'], remove_all_constraints(w/2), _).

test(acceptc, all(Symbol-Left == [s-[]])) :-
    store([':- chrg_symbols s/0.', ':- chr_constraint k/0.', '[a,b] ::> s, {k}.'],
          ( parse([a,b]), acceptc(Symbol), \+ find_constraint(_) ), Left).

test(each_assumption_is_tried_once, all(Store == [[u(2,3,b)], [u(2,3,a)]])) :-
    store([':- chrg_symbols u/1.', '[use] <:> -h(X), u(X).', '[X] <:> +h(X).'],
          parse([a, b, use]), Store).

test(once_only_before_reusable, all(Store == [[u(2,3,a)], [u(2,3,b)]])) :-
    store([':- chrg_symbols u/1.', '[use] <:> -h(X), u(X).', '[a] <:> +h(a).', '[b] <:> *h(b).'],
          parse([a, b, use]), Store).

test(compaction_offers_both_ways, all(Count-Same == [1-yes, 2-no])) :-
    store([':- chrg_abducibles p/1.'], ( p(X), p(a), compact_abducibles ), Store),
    length(Store, Count),
    ( X = a -> Same = yes ; Same = no ).

test(identical_abducibles_stay, all(Store == [[p(a), p(a)]])) :-
    store([':- chrg_option(compact_abduction, on).', ':- chrg_abducibles p/1.'],
          ( p(a), p(a) ), Store).

test(show_text, Echo == " <0> p <1> q <2> \n") :-
    grammar([], Module),
    with_output_to(string(Echo), Module:( chrg_option(show_text, on), parse([p, q]) )).

test(show_rules, Shown == "token(A, B, a)<=>token(A, B, b).\n") :-
    with_output_to(string(Shown), grammar([':- chrg_option(show_rules, on).', '[a] <:> [b].'], _)).

test(one_grammar_to_a_module, Occupied == Module) :-
    grammar([], Module),
    setup_call_cleanup(
        asserta(( user:thread_message_hook(chrg(occupied(Name, _)), error, _) :-
                      nb_setval(occupied, Name) ), Hook),
        grammar(['[a] <:> [b].'], Module),
        erase(Hook)),
    nb_getval(occupied, Occupied).

test(nothing_loads_after_a_problem, Line-Written == 3-"[a] ::> b.") :-
    setup_call_cleanup(
        asserta(( user:thread_message_hook(chrg(Refusal), error, _) :-
                      nb_setval(refusal, Refusal) ), Hook),
        grammar(['fact.', '[a] ::> b.'], Module),
        erase(Hook)),
    nb_getval(refusal, refused([problem(_, Line, Written, _)])),
    \+ current_predicate(Module:_/_).

:- end_tests(library).
