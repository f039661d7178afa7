// The words that synthetic posts are made of. Between them they hold every width of UTF-8, text that runs
// right to left, and the characters that JSON and Twitter escape.

export interface Language {
  code: string;
  /** Roughly its part of the stream. */
  weight: number;
  words: string[];
  hashtags: string[];
  names: string[];
}

const language = (
  code: string,
  weight: number,
  words: string,
  hashtags: string,
  names: string,
): Language => ({
  code,
  weight,
  words: words.split(' '),
  hashtags: hashtags.split(' '),
  names: names.split(' '),
});

export const LANGUAGES = [
  language(
    'en',
    9,
    'the a to and of in is it for on my this that just so with new today we you all at now more good day time ' +
      'love people night morning city train garden book song week finally really never again home friends ' +
      `light street river weekend first last little long walk window kitchen story class can't & "wow" <3 damn`,
    'news music NowPlaying art photography travel football tbt books MondayMotivation science food jobs cats',
    'Maple Heron Pixel Juniper Comet Otter Marble Lantern',
  ),
  language(
    'ja',
    4,
    '今日は 明日 とても 電車 猫が 雨の 朝から 楽しい ありがとう おはよう 新しい 音楽を 散歩 ごはん 眠い です。',
    '写真 猫 拡散希望 ラーメン 桜 ＮＥＷＳ',
    'もみじ こはく そら',
  ),
  language(
    'es',
    2,
    'que de la el y en no hoy mañana día muy con por fin ciudad canción amigos lluvia ¿qué? también',
    'FelizLunes música fútbol España noticias',
    'Nube Colibrí Río',
  ),
  language(
    'pt',
    2,
    'que não de eu o é hoje muito você amanhã café coração cidade chuva agora saudade',
    'BomDia futebol SãoPaulo novela',
    'Sabiá Maré Ipê',
  ),
  language('ar', 1, 'في من اليوم صباح الخير جميل مدينة كتاب مطر شكرا', 'صباح_الخير أخبار مطر', 'نجمة قمر'),
  language('ko', 1, '오늘 정말 좋은 아침 노래 사랑 비가 친구 내일 감사합니다', '음악 사진 일상', '구름 별빛'),
  language(
    'tr',
    1,
    'bir bu çok bugün güzel için yağmur şehir günaydın şarkı',
    'İstanbul günaydın haber',
    'Bulut Işık',
  ),
];

export const EMOJI = ['😂', '❤️', '🔥', '🌱', '☕', '👍🏽', '🇧🇷', '\n'];

const SYLLABLES = 'ka lo mi ren ta vo su bel ni dor pa quin ze ru fa wen'.split(' ');

/** A made-up word for each whole number, and no word for two of them. */
export function coinedWord(number: number): string {
  const digits = (number + SYLLABLES.length).toString(SYLLABLES.length);
  return [...digits].map((digit) => SYLLABLES[Number.parseInt(digit, SYLLABLES.length)]).join('');
}

export const CLIENTS = ['Phone', 'Android', 'Web', 'Tablet', 'Scheduler'];

export const PLACES = [
  { name: 'Lisbon', country: 'Portugal', code: 'PT', longitude: -9.14, latitude: 38.72 },
  { name: 'Osaka', country: 'Japan', code: 'JP', longitude: 135.5, latitude: 34.69 },
  { name: 'Chicago', country: 'United States', code: 'US', longitude: -87.63, latitude: 41.88 },
  { name: 'Recife', country: 'Brazil', code: 'BR', longitude: -34.88, latitude: -8.05 },
];
