// What the user is told about the sound, whichever way the video is written.
export const CONVERTED_NOTICE = 'the sound could not be copied as it is, and was converted to AAC';
export const UNREADABLE_NOTICE = 'the sound could not be read, and was left out';
