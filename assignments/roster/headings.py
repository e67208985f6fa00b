"""What a roster's headings mean, in the languages that platforms and instructors write them in."""

import re
import unicodedata
from functools import lru_cache

_HEADINGS = {
    "login": """username; user; login; login name; login id; user login; logon; net id; sis login id;
        account; uid; unikey; network id; benutzername; anmeldename; nutzername; kennung; benutzerkennung;
        nom d'utilisateur; nom d'utilisateur-trice; nombre de usuario; usuario; nome utente;
        nome de usuário; nome de utilizador; identificação de usuário; gebruikersnaam; användarnamn;
        brukernavn; brugernavn; käyttäjätunnus; nazwa użytkownika; uživatelské jméno; felhasználónév;
        kullanıcı adı; nom d'usuari; логин; имя пользователя; όνομα χρήστη; ユーザ名; 用户名; 아이디;
        اسم المستخدم; שם משתמש""",
    "id": "id; user id; identifiant; identifier; identificador",
    "number": """student id; student number; student no; student nr; student num; student code; sid;
        student id number; student id no; id no; sis user id; sis id; org defined id; roll; roll no;
        roll number; reg no; registration no; registration number; register number; enrollment no;
        enrolment no; enrollment number; enrolment number; matriculation number; matriculation no;
        matric; matric no; matric number; candidate number; candidate no; admission no; admission number;
        university id; campus id; usn; prn; nim; matrikelnummer; matrikelnr; matr nr; matrikel;
        numéro étudiant; numéro d'étudiant; n° étudiant; no étudiant; matricule; matricola; matrícula;
        número de estudiante; id de estudiante; número de aluno; código; studentnummer; studienummer;
        opiskelijanumero; numer indeksu; nr indeksu; numer albumu; nr albumu; öğrenci no;
        öğrenci numarası; 学籍番号; 学生番号; 学号; 學號; 학번""",
    # Moodle's "ID number" is optional there, so its students are known by login or address.
    "moodle number": """id number; id-nummer; numéro d'identification; número de id; número id;
        número de identificación; número de identificação; codice identificativo; numero identificativo;
        tunnistenumero; numer id; numer identyfikacyjny; identifikační číslo; azonosítószám; azonosító;
        kimlik numarası; id numarası; număr id; nomor id; индивидуальный номер; идентификационный номер;
        ідентифікаційний номер; αριθμός id; αριθμός μητρώου; idナンバー; id番号; id 번호; رقم المعرف;
        מספר זיהוי""",
    "first": """first name; first; first names; given name; given names; forename; forenames; fname;
        vorname; vornamen; prénom; prénoms; nombres; nombre(s); primeiro nome; nome próprio; voornaam;
        förnamn; fornavn; etunimi; imię; křestní jméno; krstné meno; keresztnév; utónév; ad; adı; prenume;
        nama depan; имя; ім'я; όνομα; μικρό όνομα; 名; 名字; الاسم الأول; שם פרטי""",
    "last": """last name; last; surname; family name; lname; nachname; familienname; nom de famille;
        apellido; apellidos; apellido(s); cognome; cognoms; sobrenome; apelido; último nome; achternaam;
        efternamn; etternavn; efternavn; sukunimi; nazwisko; příjmení; priezvisko; vezetéknév; soyad;
        soyadı; nume de familie; nama belakang; nama akhir; фамилия; прізвище; επώνυμο; επίθετο; 姓; 姓氏;
        성; الاسم الأخير; اسم العائلة; שם משפחה""",
    # Alone this is the whole name. Beside a first name it is the last, and beside a last name the first.
    "name": """name; names; nom; nombre; nome; naam; namn; navn; nimi; jméno; meno; név; nume; nama; 이름;
        الاسم; שם""",
    "full name": """full name; student name; student's name; name of student; name of the student; student;
        students; display name; sortable name; candidate name; last, first; last name, first name;
        surname, first name; first name / last name; first name / surname; vollständiger name;
        name, vorname; nachname, vorname; nom complet; nom, prénom; nom et prénom; étudiant;
        nombre completo; nombre y apellidos; apellidos y nombre; apellidos, nombre; alumno; estudiante;
        nome completo; aluno; studente; volledige naam; fullständigt namn; imię i nazwisko; ad soyad;
        adı soyadı; фио; полное имя; ονοματεπώνυμο; 氏名; 名前; 姓名; 성명""",
    "email": """email; mail; emails; student email; university email; school email; courriel; correo;
        correo electrónico; e-post; sähköposti; e-posta; mailadresse; почта; электронная почта; メール;
        邮箱; 이메일""",
    "moodle email": """email address; e-mail-adresse; adresse de courriel; adresse e-mail;
        adresse électronique; dirección de correo; dirección de correo electrónico; dirección email;
        indirizzo email; endereço de email; e-mailadres; e-postadress; e-postadresse; sähköpostiosoite;
        adres e-mail; e-mailová adresa; e-mail cím; e-posta adresi; adresă email; adreça electrònica;
        alamat surel; адрес электронной почты; електронна пошта; διεύθυνση ηλεκτρονικού ταχυδρομείου;
        メールアドレス; 电子邮件地址; email地址; 電子郵件信箱; 이메일 주소; عنوان البريد الإلكتروني; דוא"ל""",
    "institution": """institution; institución; istituzione; instituição; instituut; instelling;
        institusjon; instytucja; instituce; intézmény; kurum; institució; учреждение (организация);
        организация; ίδρυμα; 所属組織; 所属機関; 机构; 機構; 기관""",
    "section": "section",
    # Only Moodle's list of participants has this, and that lists teachers too.
    "groups": """groups; gruppen; groupes; grupos; gruppi; groepen; grupper; ryhmät; grupy; skupiny; csoportok;
        gruplar; grupuri; grups; grup; группы; групи; ομάδες; グループ; 小组; 分組; 모둠; المجموعات; קבוצות""",
    "lms_user_id": "lms_user_id",
    "canvas": "integration id; root account",
    "blackboard": "last access; availability",
    "brightspace": "end-of-line indicator",
}


@lru_cache(maxsize=8192)  # matching files folds each name many times
def fold(text: str) -> str:
    """Letters and digits alone, without case or accents: what two spellings of one name have in common."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return "".join(letter for letter in letters if letter.isalnum())


_MEANINGS = {fold(word): meaning for meaning, words in _HEADINGS.items() for word in words.split(";")}
# Here the punctuation carries the meaning.
_EXACT = {"student #": "number", "student#": "number"}


def meaning(heading: str) -> str | None:
    """What a column holds. A remark in brackets, as in "Name (Last, First)", does not count."""
    if len(heading) > 60:
        return None
    bare = re.sub(r"\s*\(\D*\)$", "", heading)
    return _EXACT.get(heading.casefold()) or _MEANINGS.get(fold(heading)) or _MEANINGS.get(fold(bare))
