"""The commands in Russian and Uzbek, on a workspace in which no name is English."""

import json
import pickle
import re
import shlex
from unittest import mock

import pytest
import yaml

from railcap_core.cli import COMMANDS
from railcap_core.common.errors import Place, Problem, RefusedInputError, UsageError
from railcap_core.common.messages import Message
from railcap_core.common.workspace import Workspace
from railcap_core.report.words.locale import Locale
from tests.cli.test_run_time import LOCO
from tests.scheduling.mailbox import Mailbox, text_of
from tests.support import make_workspace, railcap

FILES = {
    "Участки": "Участок;Сценарий;Число главных путей;Весовая норма чётная;Весовая норма нечётная\n"
    "Горный;;1;3000;3000\nГорный;тяжёлый;;4000;4000",
    "Сценарии": "Сценарий;Базовый сценарий\nтяжёлый;current",
    "Станции": "Участок;Станция;км\nГорный;Ангрен;0\nГорный;Кул;20\nГорный;Пап;45",
    "Времена хода": "Участок;Начальная станция;Конечная станция;Время хода, ч\n"
    "Горный;Ангрен;Кул;1\nГорный;Кул;Ангрен;1\nГорный;Кул;Пап;1,5\nГорный;Пап;Кул;1,5",
    "Перевозки": "Участок;Месяц;Перевезено, тыс. т\n"
    + "".join(f"Горный;{month:02d}.2025;300,5\n" for month in range(1, 13)),
    "Прогнозы": "Прогноз;Дата выпуска;Участок;Год;Вариант;Объём перевозок, млн т\n"
    "Транзит;01.12.2025;Горный;2028;высокий;9",
    "Мероприятия": "Участок;Мероприятие;Вид мероприятия;Стоимость;Валюта;По сценарию;"
    "Срок реализации, лет\n"
    "Горный;Новые нормы;heavier_norms;1500;сум;тяжёлый;1",
    "Технические станции": "Станция;Участок;Норма состава\nАнгрен;Горный;40",
    "Расходные ставки": "Валюта;Вагоно-час;Поездо-час;Маневровый час\nсум;973;157585;218913",
    "od_flows": "Станция отправления;Станция назначения;Месяц;Перевезено, т\n"
    "Ангрен;Пап;12.2025;1000",
}
# What a user types, and the names of files, formats and programs.
TYPED = re.compile(
    r"`.*?`|\{.*?\}|(?<![\w-])--?[a-z][\w-]*|\S*[a-z][./_@]\w\S*|\.[a-z]+|\[\w+\]|'\S+?'"
    r"|railcap( [a-z-]+)?|\b[A-Z]{3,}\b|\b(inbox|current|Prefect|Dask|railtoolkit|TTOBench)\b"
)


def english(text, *typed):
    return sorted(set(re.findall(r"[A-Za-z]{2,}", TYPED.sub(" ", text))) - set(typed))


def command(line):
    return railcap(*shlex.split(line))


@pytest.fixture(scope="module")
def calculated(tmp_path_factory):
    folder = make_workspace(tmp_path_factory.mktemp("office"), **FILES)
    (folder / "railcap.toml").write_text('language = "ru"')
    train = {"trains": [{"id": "Поезд", "formation": ["loco"]}], "vehicles": [LOCO]}
    path = {
        "id": "Путь",
        "characteristic_sections": [[0, 80, 2], [3000, 80, 0]],
        "points_of_interest": [[1500, "Сигнал", "front"]],
    }
    (folder / "поезд.yaml").write_text(yaml.safe_dump(train))
    (folder / "путь.yaml").write_text(yaml.safe_dump({"paths": [path]}))
    outcome = railcap("run", "-w", folder, "--no-report")
    assert outcome.code == 0, outcome.err
    return folder


@pytest.fixture
def office(calculated, monkeypatch):
    monkeypatch.chdir(calculated)
    return calculated


@pytest.mark.parametrize(
    ("line", "code", "said"),
    [
        ("check", 0, "3\xa0606\xa0000\xa0т"),
        ("run --month 12.2025 --no-report", 0, "12.2025, редакция 1, без изменений"),
        ("dispatch --waiting Кул=9:630,5,Пап=35 --at '15.12.2025 09:00'", 0, "Рекомендация"),
        ("explain", 0, "= 0,9"),
        ("explain verdict", 0, "дефицит"),
        ("explain reserve --year 2028", 0, "01.12.2025"),
        ("explain network", 0, "Сеть"),
        ("diff 12.2025@1 12.2025/тяжёлый", 0, "3000 → 4000"),
        ("plan --discount-rate 0,12", 0, "12,0\xa0%"),
        ("route Ангрен Пап", 0, "45 км"),
        ("timetable", 0, "Горный"),
        ("audit", 0, "Аудит пройден"),
        ("rebuild", 0, "восстановлено"),
        ("run-time поезд.yaml путь.yaml --margin 2,5", 0, "2,5\xa0%"),
        ("run --month декабрь", 2, "12.2025"),
        ("run --jobs два", 2, "целое"),
        ("run --month", 2, "--month"),
        ("run --лишний", 2, "--лишний"),
        ("run --section Горной", 1, "«Горный»"),
        ("run --month 01.2020 --to 01.2019", 2, "--to"),
        ("route Ангрен", 2, "КУДА"),
        ("route Ангрен Нигде", 1, "Нигде"),
        ("explain что", 2, "что"),
        ("explain --stretch Кул", 2, "--stretch"),
        ("explain --scenario нет", 1, "сценарий"),
        ("dispatch --waiting Кул=19:1,200", 2, "1200"),
        ("dispatch --waiting Нигде=2", 1, "Нигде"),
        ("dispatch --at 15.12.2025", 1, "15.12.2025 00:00"),
        ("diff", 1, "один расчёт"),
        ("audit --bundle поезд.yaml", 1, "поезд.yaml"),
        ("withdraw нет.csv", 1, "нет.csv"),
        ("send", 1, "получателей"),
        ("sql выбрать", 1, "выбрать"),
        ("sql -f нет.sql", 1, "нет такого файла"),
        ("sql --views --macros", 2, "вместе"),
        ("run-time путь.yaml поезд.yaml", 1, "сначала поезд"),
        ("demo .", 1, "другие файлы"),
        ("import-tariff-guide inbox/Станции.csv", 1, "нет блока"),
    ],
)
def test_a_command_speaks_the_workspaces_language(office, line, code, said):
    outcome = command(line)
    text = outcome.out + outcome.err
    assert (outcome.code, said in text) == (code, True), text
    # The names of views and of settings, which the user has to type.
    names = (
        ("files", "notes", "saturation", "host", "sender", "to") if "--month" not in line else ()
    )
    assert english(text, *names) == [], text
    assert not re.search(r"\d{4}-\d\d|\d\.\d{1,3}\b(?!\.)", re.sub(r"\S*/\S*|1\.200", "", text)), (
        text
    )


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_is_russian(name):
    text = command(f"--lang ru {name} --help").out
    typed = [
        "run",
        "runs",
        "demo",
        "capacity",
        "reserve",
        "network",
        "table",
        "json",
        "xls",
        "xlsx",
        "sha",
    ]
    assert "--lang" in text
    assert english(re.sub(r"(?m)^    [a-z-]+", "", text), *typed) == [], text


def test_lang_overrides_the_workspace_and_json_stays_english(office):
    assert "Errors: 0" in command("check --lang en").out
    assert "Xatolar: 0" in command("--lang=uz -w . check").out
    for line in ("run --no-report --json", "diff тяжёлый --json", "explain verdict --json"):
        assert json.loads(command(line).out) == json.loads(command(f"{line} --lang en").out)


def test_refused_files_and_a_missing_workspace_are_told_in_russian(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "не рабочая папка" in command("run --lang ru").err
    stations = FILES["Станции"] + "\nГорный;Кул;21"
    times = FILES["Времена хода"] + "\nГорный;Кул;Папп;много"
    make_workspace(tmp_path, **FILES | {"Станции": stations, "Времена хода": times})
    for line in ("check", "run"):
        outcome = command(f"{line} --lang ru")
        assert (outcome.code, english(outcome.out + outcome.err)) == (1, [])
        assert "Станции.csv, строка 3" in outcome.err and "много" in outcome.err


@pytest.mark.parametrize(
    "slip",
    [
        "time_zone = Ташкент",
        'time_zone = "Ташкент"',
        'time_zone = "Ташкент',
        "time_zone = 'Ташкент",
        'time_zone = "C:\\папка"',
        "time_zone = 5",
        "seed",
        "seed = -1",
        "seed = 0,5",
        "seed = 0.5",
        'seed = "много"',
        "seed = 1\nseed = 2",
        "sead = 1",
        "report = 1",
        "[report",
        "[report]\n[report]",
        '[report]\npdf_sections = "Горный"',
        '[report]\npdf_sections = ["Горный"',
        '[aliases.stations]\nПап = "Поп"',
        '[aliases.headers]\n"Объём" = "тонны"',
        '[intake]\ndecimal = ";"',
        '[intake.files."а.csv"]\nsheet = 1',
        '[schedule]\nload = "утром"',
        '[schedule]\nskip_refused = "да"',
        '[schedule]\nfirst_month = "13.2025"',
        '[schedule]\nnotify_block = "блок"',
        '[mail]\nto = "план"',
    ],
)
def test_a_slip_in_the_settings_is_told_in_their_language(tmp_path, slip):
    (make_workspace(tmp_path) / "railcap.toml").write_text(f'language = "ru"\n{slip}\n', "utf-8")
    outcome = railcap("check", "-w", tmp_path)
    settings = re.findall(r"\w+", slip)
    assert (outcome.code, "railcap.toml" in outcome.err) == (1, True)
    assert english(outcome.err, *settings, "true", "false") == [], outcome.err


@pytest.mark.parametrize(
    ("content", "language"),
    [
        ("# язык\nlanguage = uz".encode("cp1251"), "uz"),
        ('language = "RU"'.encode("utf-16"), "ru"),
        (b'# language = "ru"\n[[mail.recipients]]\nlanguage = "uz"', "en"),
    ],
)
def test_the_language_is_made_out_of_a_broken_file(tmp_path, content, language):
    (tmp_path / "railcap.toml").write_bytes(content)
    assert Workspace(tmp_path).language() == language


def test_the_operator_gets_a_notice_in_the_workspaces_language(tmp_path):
    with Mailbox() as box:
        settings = 'language = "ru"\nseed = -1' + box.settings()
        (make_workspace(tmp_path) / "railcap.toml").write_text(settings)
        with mock.patch("signal.signal"):
            assert railcap("schedule", "-w", tmp_path, "--lang", "en").code == 1
    (notice,) = box.to("ops")
    assert notice["Subject"] == "railcap: Работа по расписанию остановлена"
    assert english(text_of(notice)) == ["seed"]


def test_an_error_can_be_translated_after_it_comes_from_another_process():
    cause = Message("Interrupted.")
    errors = UsageError(cause), RefusedInputError([Problem(Place("а.csv", row=2), cause)] * 2000)
    said = [Locale("ru").error(pickle.loads(pickle.dumps(each))) for each in errors]
    assert said == ["Прервано.", "\n".join(["а.csv, строка 2: Прервано."] * 2000)]
