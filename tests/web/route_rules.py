"""Who may use each route, written out from the design. A route that is not here fails the walk."""

EVERY_ROLE = "reader preparer approver auditor counsel"

RULES = [
    ("stranger outsider administrator " + EVERY_ROLE, """
        static shared entry.enter entry.become_administrator entry.form entry.sign_in entry.welcome
        entry.choose_password entry_sign_on.begin entry_sign_on.finish
    """),
    ("outsider administrator " + EVERY_ROLE, """
        entry.still_here entry.leave start.front start.books queue.index ledger_alone.package
        ledger_alone.verify_package work.job work.progress work.file work.dismiss
        people_own.account people_own.change_password people_own.end_visits
    """),
    ("administrator", """
        start.new start.create start.restore start.sample people.index people.invite people.person
        people.set_roles people.reset people.set_state people.end_visits people.access_log
        start_clause.form start_clause.file start_clause.create
    """),
    (EVERY_ROLE, """
        files_typing.form
        files.index files_typing.template home.index home.deadlines home.calendar ledger.index
        ledger.download ledger_care.history ledger_care.checks ledger_care.verify
        ledger_care.backups ledger_figures.step ledger_packages.package
        ledger_packages.verify_package ledger_packages.word ledger_packages.compare_word
        ledger_sources.file ledger_sources.download months.index months.month
        months_approval.attachment months_figures.workings months_figures.variance
        months_figures.variance_files months_figures.preview months_filing.sheet_billed_in
        months_filing.sheet months_filing.sheet_files months_filing.filings months_journal.journal
        months_journal.files months_review.review months_warnings.index settings.index
        settings.form settings.rider settings_accounts.form settings_controls.approval
        settings_controls.words settings_opening.form year.index year.statement year.narrative
        year.narrative_in_word year.report year.preview year.make_report year_labels.bring
        year_labels.form year_labels.answer year_trials.projection year_trials.project
        year_trials.restatement year_trials.restate year_trials.comparison year_trials.compare
    """),
    ("preparer auditor", """
        files.bring files.undo_form files.undo files_mapping.form files_mapping.answer
        files_mapping.afresh files_typing.record files_waiting.look
        files_waiting.choose files_waiting.add files_waiting.take_out files_waiting.accept
    """),
    ("preparer", """
        home.submitted months_approval.prepare months_filing.record_filing settings.save
        settings.add_category settings_accounts.save settings_opening.prove year.store_narrative
        year_trials.record_order
    """),
    ("preparer approver", """
        months.close months_filing.reopen months_warnings.acknowledge
        settings_controls.turn_approval
    """),
    ("approver", "months_approval.approve months_approval.reject"),
    ("preparer counsel", "settings_controls.rule"),
    ("auditor counsel", "ledger_care.back_up"),

    # Audit
    (EVERY_ROLE, "audit.index"),
    ("auditor counsel", """
        audit.overview audit.scope audit.worksheet audit_procedures.index audit_procedures.one
        audit_procedures.to_supply audit_exceptions.index audit_exceptions.one audit_evidence.index
        audit_evidence.one audit_evidence.file audit_findings.index audit_findings.one
        audit_samples.index audit_samples.one audit_samples.worksheet audit_bills.index
        audit_concluding.follow_up audit_concluding.conclusions audit_concluding.report
        audit_concluding.preview audit_concluding.make_report
    """),
    ("auditor", """
        audit.record_scope audit.withdraw audit.import_worksheet audit_procedures.set_aside
        audit_procedures.record audit_exceptions.dispose audit_exceptions.record
        audit_evidence.attach audit_findings.record audit_findings.send audit_samples.draw
        audit_samples.vouch audit_samples.import_worksheet audit_bills.take_slice audit_bills.rerate
        audit_concluding.record_follow_up audit_concluding.conclude audit_concluding.review
    """),
    ("preparer approver", "audit_responses.index audit_responses.respond audit_responses.withdraw"),

    # Requests
    (EVERY_ROLE, """
        requests.index requests_answer.form requests_sets.index requests_sets.one
        requests_produced.index requests_produced.again requests_produced.stale
    """),
    ("preparer counsel", """
        requests.add requests.assign requests.correct requests_letter.upload
        requests_letter.reading requests_letter.confirm requests_answer.save
        requests_answer.discard requests_answer.preview requests_attachments.form
        requests_attachments.save requests_attachments.file requests_attachments.again
        requests_sets.new requests_sets.make requests_sets.as_prepared
        requests_sets.whole_draft requests_sets.produce requests_produced.redraft
        requests_produced.settle
    """),
    ("counsel", "requests_sets.decide"),

    # Prices
    (EVERY_ROLE, """
        prices.index prices.start prices.template prices.sample prices.try_sample prices.begin
        prices_run.look prices_run.add prices_run.take_out prices_run.compute
    """),
    ("preparer auditor", "prices_run.send"),
]  # fmt: skip

ALLOWED = {endpoint: set(who.split()) for who, endpoints in RULES for endpoint in endpoints.split()}
