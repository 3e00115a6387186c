"""Each row of the implementation chart in docs/midi.md names the test that measures it."""
import re

from program import ROOT

TESTS = {
    "Note On, Note Off": "release_velocity",
    "Pitch Bend": "outside_mpe_a_tail_follows_the_wheel",
    "Channel Pressure": "both_pressures_and_timbre_reach_their_own_notes",
    "Key Pressure": "key_pressure_stays_with_its_key",
    "Program Change, CC 0, 32": "a_bank_that_lacks_the_program_falls_back_to_bank_0",
    "CC 1, 2, 74": "wheels_reach_their_own_channel",
    "CC 5, 65": "volume_pan_and_portamento",
    "CC 7": "volume_and_expression_follow_the_gm_curve_down_to_silence",
    "CC 10": "pan_follows_the_gm_curve",
    "CC 11": "expression_is_no_gain_once_a_slot_reads_it",
    "CC 21 to 28": "macros_and_unknown_messages",
    "CC 33 to 63": "a_14_bit_controller_keeps_its_own_value",
    "CC 64, 66": "a_key_struck_again_under_a_pedal_sounds_anew_and_is_still_held",
    "CC 67": "the_soft_pedal_softens_the_notes_that_start_under_it",
    "CC 84": "portamento_control_takes_over_a_sounding_note",
    "CC 88": "the_velocity_prefix_refines_the_next_note_alone",
    "CC 6, 38, 96, 97": "each_registered_parameter_keeps_its_own_value",
    "RPN 0, 1, 2": "bend_acts_on_its_channel_with_rpn_0_1_and_2",
    "RPN 5": "modulation_depth_range_scales_the_wheel",
    "RPN 6": "rpn_6_turns_mpe_on_in_either_zone",
    "NRPN": "learned_two_byte_controls_take_either_byte_or_a_step_alone",
    "CC 120, 123": "all_notes_off_respects_the_pedal_and_all_sound_off_does_not",
    "CC 121": "reset_all_controllers_resets_only_the_sources_that_rp_015_lists",
    "CC 124 to 127": "mode_messages_lift_the_keys_and_change_no_mode",
    "GM, GM2, GS, XG and System Reset": "a_reset_silences_and_puts_everything_back",
    "Master volume": "master_volume_multiplies_the_scene_s",
    "Master tuning": "master_tuning_adds_to_the_channel_s_and_moves_held_notes",
    "Scale tuning": "scale_tuning_is_for_its_own_channels",
    "MIDI Tuning Standard": "tuning_messages_retune_even_a_held_key",
    "Clock, Start, Continue, Stop": "clock_sets_the_tempo_and_start_stop_and_continue_run_the_sequencer",
    "Song Position": "song_position_lands_on_its_step",
    "Active Sensing": "silence_after_active_sensing_releases_keys_and_pedals_once",
    "Anything else": "macros_and_unknown_messages"}


def test_every_row_of_the_chart_has_its_test():
    chart = (ROOT / "docs/midi.md").read_text().split("## Implementation chart")[1].split("\n## ")[0]
    assert re.findall(r"^\| (.+?) \|", chart, re.M)[1:] == list(TESTS)
    code = "".join(file.read_text() for file in (ROOT / "tests/sound").glob("test_midi*.py"))
    assert set(TESTS.values()) <= set(re.findall(r"^def test_(\w+)", code, re.M))
