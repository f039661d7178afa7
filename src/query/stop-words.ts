// The words that `--of word` leaves out: articles, pronouns, prepositions, conjunctions and auxiliary verbs of the
// languages that are commonest on Twitter, and the pieces that apostrophes leave.
//
// One list serves every language, so a word that carries meaning in English is not on it, whatever it is elsewhere.
// Published lists would hide "war", "die" and "man" for being German.
import { type Span, spanOf } from '../arrow/span.js';
import { TermTable } from '../arrow/term-table.js';

const BY_LANGUAGE = {
  any: 'rt via amp http https a b c d e f g h i j k l m n o p q r s t u v w x y z 0 1 2 3 4 5 6 7 8 9',
  en: `about after again ain all also am an and any are aren as at be because been before being both but by can cannot
    cant could couldn did didn do does doesn doing don dont down each even ever every few for from get got had hadn has
    hasn have haven having he her here hers herself him himself his how if im in into is isn it its itself just like ll
    many me more most much must my myself no nor not now of off on once one only or other our ours out over own re same
    shall she should shouldn so some still such than that the their theirs them then there these they this those through
    to too under until up ur us ve very was wasn we were weren what when where which while who whom why will with would
    wouldn you your yours yourself`,
  es: `ahora al algo aquí así como cómo con cuando de del desde donde el él ella ellos en entre eres es esa ese eso esta
    está están estar estas este esto estoy fue ha hace han hasta hay la las le les lo los mas más mi mí mis muy nada ni
    nos para pero por porque que qué quien se ser si sí sobre solo soy su sus también te tengo tiene toda todo todos
    tu tú tus un una uno va voy ya yo`,
  pt: `à agora ai aí ainda ao aos aqui até com da das dele depois dos é ela ele eles em então era essa esse eu foi isso já
    lá mais mesmo meu minha muito na nao não nas nem num numa os ou pela pelo pq pra pro quando quem são sem seu só sou
    sua ta tá tem ter tô tudo um uma vai vc você vou`,
  fr: `au aussi aux avec ça ce ces cette comme dans des donc du elle est et été être fait il ils je leur lui ma même mes
    moi mon ne nous où pas qu quand qui sa ses sont suis sur tes toi tous tout très une vous`,
  de: `aber als auch auf aus bei dann dass dem der du ein eine einen er für ich ihr ist mich mir nach nicht noch nur
    oder schon sich sie sind und vom von wenn wie wir wird zu zum zur`,
  it: 'alla anche che chi ci dei della di è gli ho io nel non per più questo sei sono ti',
  nl: 'aan als bij dat dit een het ik maar naar niet nog om ook op voor wat wel ze zijn',
  tr: 'ama bana beni bi bile bir biz bu çok daha değil diye gibi hiç için ile kadar ki mı ve veya şu',
  id: `ada aja akan aku apa atau bisa buat dalam dari deh dengan dia dong ga gak gue ini itu jadi juga kalau kalo kamu
    kan ke kita lagi lah mau nih nya pada sama saja saya sih sudah tak tapi tidak udah untuk yang yg`,
  tl: 'ako ang ay ba din ka kasi ko kung lang mga mo naman ng nga pa po talaga yan yung',
  ru: 'а бы был в вот все всё вы да для до его если есть же за и из или к как когда ли меня мне мы на не нет но ну о он она они от по с так то только ты у уже что это я',
  ar: 'أن أنا أو إذا إلا إلى إن اذا الا التي الذي اللي الى ان انا انت او بس بعد بين حتى على عن في فيه كان كل لا لك لم له لو لي ما مع من هذا هذه هل هو هي و ولا يا',
  ko: '것 그 그냥 그리고 나 난 내 내가 너무 다 더 수 안 왜 이 잘 저 제 좀 진짜 한',
  hi: 'और कर का कि की के को तो था ने नहीं पर भी में यह ये से ही है हैं हो',
};

let table: TermTable | undefined;

export function isStopWord(word: Span): boolean {
  if (!table) {
    table = new TermTable();
    for (const one of Object.values(BY_LANGUAGE).join(' ').split(/\s+/)) table.add(spanOf(Buffer.from(one)));
  }
  return table.find(word) >= 0;
}
